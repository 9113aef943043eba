#include "analysis/study/nominal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "analysis/study/study_setup.hpp"
#include "driver/request/resolve.hpp"

namespace symsens::analysis {
namespace {

using Complex = std::complex<double>;
/// Each output's value, by frequency.
using Responses = std::map<double, std::vector<Complex>>;

/// Uses Kernel::evaluate_grid, which generates no further machine code for so few points.
void add_responses(const Kernel& kernel, std::span<const double> values, std::span<const double> hertz,
                   Responses& responses) {
  const Layout& layout = kernel.layout();
  std::vector<double> results(layout.size() * hertz.size());
  Workspace workspace = kernel.workspace();
  kernel.evaluate_grid({1, hertz.size(), hertz.data(), values.data(), results.data()}, workspace);
  for (std::size_t f = 0; f < hertz.size(); ++f) {
    std::vector<Complex>& point = responses[hertz[f]] = {};
    for (std::size_t o = 0; o < layout.outputs; ++o) {
      const std::size_t re = f * layout.size() + layout.value(o);
      point.emplace_back(results[re], results[re + 1]);
    }
  }
}

std::vector<double> first_grid(const Circuit& circuit, std::span<const double> hertz) {
  constexpr double steps_in_a_decade = 50;
  std::vector<double> grid(hertz.begin(), hertz.end());
  if (!circuit.frequencies().empty()) grid.push_back(std::ranges::min(circuit.frequencies()));
  const double high = std::ranges::max(hertz);
  double low = high;
  for (const double f : grid) low = f > 0 ? std::min(low, f) : low;
  const double steps = low > 0 ? (std::log10(high) - std::log10(low)) * steps_in_a_decade : 0;
  for (int step = 1; step < steps; ++step) grid.push_back(high * std::pow(10, -step / steps_in_a_decade));
  return grid;
}

/// The midpoints of the frequency intervals in which the phase of an output changes by more than 45 degrees.
std::vector<double> midpoints_to_refine(const Responses& responses) {
  const auto is_small_step = [](Complex a, Complex b) {
    return a == 0.0 || b == 0.0 || std::isnan(a.real() + b.real()) ||
           std::abs(std::arg(b / a)) <= std::numbers::pi / 4;
  };
  std::vector<double> middles;
  for (auto low = responses.begin(), high = std::next(low); high != responses.end(); low = high++) {
    if (!std::ranges::equal(low->second, high->second, is_small_step))
      middles.push_back(low->first / 2 + high->first / 2);
  }
  return middles;
}

}  // namespace

Phases nominal_phases(const Circuit& circuit, const Kernel& kernel, std::span<const double> hertz) {
  // The refinement needs limits: the phase jumps at a lossless notch, and is random where a response is only
  // rounding error.
  constexpr int max_halvings = 12;
  constexpr std::size_t max_midpoints = 10'000;
  Responses responses;
  std::vector<double> grid = first_grid(circuit, hertz);
  for (int round = 0; round <= max_halvings && !grid.empty(); ++round) {
    add_responses(kernel, kernel.nominal(), grid, responses);
    grid = midpoints_to_refine(responses);
    if (grid.size() > max_midpoints) break;
  }
  Phases phases(kernel.outputs().size());
  for (std::size_t o = 0; o < phases.size(); ++o) {
    std::map<double, double> unwrapped;
    double last = 0;
    for (const auto& [f, values] : responses) {
      if (values[o] != 0.0 && std::isfinite(std::abs(values[o]))) {
        // Adding zero clears the sign of a negative zero, which would turn 180 degrees into -180.
        const double phase = std::atan2(values[o].imag() + 0.0, values[o].real()) * degrees_per_radian;
        last = phase + 360 * std::nearbyint((last - phase) / 360);
      }
      unwrapped.emplace_hint(unwrapped.end(), f, last);
    }
    for (const double f : hertz) phases[o].push_back(unwrapped.at(f));
  }
  return phases;
}

std::vector<std::string> warnings_on_idle_parts(const Circuit& circuit, const Kernel& kernel,
                                                std::span<const Part> parts, std::span<const double> hertz) {
  const ir::Network& network = circuit.network();
  const driver::ParameterNames names(network);
  const std::array probes{hertz.front(), hertz[hertz.size() / 2], hertz.back()};
  const auto moved = [&](std::size_t p, double position) {
    std::vector<double> values = kernel.nominal();
    values[p] += position * parts[p].absolute_tolerance();
    Responses responses;
    add_responses(kernel, values, probes, responses);
    return responses;
  };
  const Responses nominal = moved(0, 0);
  std::vector<std::string> idle;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    const bool is_variate = network[names.find(parts[p].name)].is_variate;
    if (is_variate && moved(p, 1) == nominal && moved(p, -1) == nominal) idle.push_back(parts[p].name);
  }
  if (idle.empty()) return {};
  return {support::render(
      {support::Severity::warning, network.where,
       fmt::format("{} {} no effect on the outputs", support::list_in_words(idle),
                   idle.size() == 1 ? "has" : "have"),
       "in a value such as if(run==0, 1k, mc(1k,0.05)), select the random value with --set run=1"})};
}

}  // namespace symsens::analysis
