#include "bench/harness/calls.hpp"

#include <cmath>

#include "bench/harness/harness.hpp"
#include "support/random.hpp"

namespace symsens::bench {

Timing time_calls(const Kernel& kernel, std::span<const double> band, std::size_t count, double factor) {
  constexpr int batches = 100;
  const std::size_t repeats = 1 + 2'000'000 / (count * kernel.info().operations * (factor > 2 ? 10 : 1));
  Workspace workspace = kernel.workspace();
  support::Random random(1);
  std::vector<double> hertz(count);
  std::vector<double> parameters(count * kernel.nominal().size());
  std::vector<double> results(count * kernel.layout().size());
  double seconds = 0;
  std::size_t recomputed = 0;
  for (int batch = 0; batch < batches; ++batch) {
    for (double& f : hertz) f = band.front() * std::pow(band.back() / band.front(), random.unit());
    for (std::size_t i = 0; i < parameters.size(); ++i)
      parameters[i] = kernel.nominal()[i / count] * std::pow(factor, 2 * random.unit() - 1);
    seconds += seconds_of([&] {
      for (std::size_t i = 0; i < repeats; ++i)
        recomputed +=
            kernel.evaluate({count, hertz.data(), parameters.data(), results.data()}, workspace).recomputed();
    });
  }
  const auto points = static_cast<double>(batches * repeats * count);
  return {seconds / points, static_cast<double>(recomputed) / points};
}

}  // namespace symsens::bench
