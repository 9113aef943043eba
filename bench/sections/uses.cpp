// The ways in which people call a kernel, each against its peer, with the widest vectors and with AVX2.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bench/harness/calls.hpp"
#include "bench/harness/harness.hpp"
#include "bench/peers/emitted_c.hpp"
#include "bench/sections/comparison.hpp"
#include "bench/sections/sections.hpp"
#include "support/ranges.hpp"
#include "symsens/monte_carlo.hpp"

namespace symsens::bench {
namespace {

/// For each point.
struct Times {
  double ours = 0;
  double peer = 0;
};

/// Each call times both programs once.
using Round = std::function<Times()>;

Circuit example(const std::string& name) { return Circuit::read(find_netlist(name)); }

/// The time for a point, including the draws and the statistics. It has 101 frequencies, and tolerances of 5
/// %.
std::function<double()> monte_carlo(const std::string& name, const std::vector<std::string>& parts,
                                    Options options) {
  constexpr std::size_t frequencies = 101;
  constexpr double least_seconds = 0.1;
  const Circuit circuit = Circuit::read(
      find_netlist(name), {.tolerances = support::transformed(
                               parts, [](const std::string& part) { return ToleranceRule{part, {0.05}}; })});
  const std::span<const double> band = band_of(circuit);
  for (std::size_t f = 0; f < frequencies; ++f)
    options.frequencies.push_back(
        band.front() * std::pow(band.back() / band.front(), static_cast<double>(f) / (frequencies - 1)));
  return [study = MonteCarlo(circuit, options)] {
    for (std::uint64_t samples = MonteCarlo::block;; samples *= 4) {
      const double seconds = seconds_of([&] { study.run({0, samples}); });
      if (seconds > least_seconds) return seconds / static_cast<double>(samples * frequencies);
    }
  };
}

Round jacobian(const std::string& name, const Options& options) {
  const Circuit circuit = example(name);
  return [circuit, kernel = compile(circuit, options)] {
    const Comparison both = compare(circuit, kernel, 1);
    return Times{both.kernel_seconds, both.peer_seconds};
  };
}

Round all_parts(const std::string& name, const Options& options) {
  return [ours = monte_carlo(name, {"R*", "C*"}, options), klu = jacobian(name, options)] {
    return Times{ours(), klu().peer};
  };
}

Round few_parts(const std::string& name, const Options& options) {
  const std::vector<std::string> parts =
      name == "ua741" ? std::vector<std::string>{"Rs1", "Rs2", "Rf", "Comp"}
                      : std::vector<std::string>{"Rh2_1", "Rv5_10", "Rv9_3", "Rh12_11"};
  return [large = monte_carlo(name, parts, options),
          small = monte_carlo("star", {"G1", "G2", "G3", "G4"}, options)] { return Times{large(), small()}; };
}

Round single(const std::string& name, const Options& options) {
  const Circuit circuit = example(name);
  return [circuit, kernel = compile(circuit, options), peer = std::make_shared<EmittedC>(circuit)] {
    return Times{time_calls(kernel, band_of(circuit), 1, 1.03).seconds_per_point, peer->seconds_per_point()};
  };
}

Round scattered(const std::string& name, const Options& options) {
  const Circuit circuit = example(name);
  return [circuit, kernel = compile(circuit, options), klu = jacobian(name, options)] {
    return Times{time_calls(kernel, band_of(circuit), 64, 1000).seconds_per_point, klu().peer};
  };
}

struct Use {
  const char* name;
  const char* peer;
  Round (*prepare)(const std::string&, const Options&);
  std::vector<std::string> circuits;
};

struct Figures {
  double seconds = 0;
  double ratio = 0;
};

Figures measure(const Round& round, std::size_t rounds) {
  std::vector<double> ours;
  std::vector<double> ratios;
  while (ours.size() < rounds) {
    const Times times = round();
    ours.push_back(times.ours);
    ratios.push_back(times.peer / times.ours);
  }
  return {median(ours), median(ratios)};
}

}  // namespace

bool print_uses(const Request& request) {
  std::vector<std::string> batches = timed_examples();
  batches.pop_back();
  const std::array uses{Use{"Monte Carlo", "KLU", all_parts, {"elliptic", "mesh4", "ua741"}},
                        Use{"Four variable parts", "The same on star", few_parts, {"ua741", "mesh16"}},
                        Use{"One point", "Generated C", single, {"star", "bandpass4", "ua741"}},
                        Use{"Scattered values", "KLU", scattered, {"inamp", "ua741"}},
                        Use{"Full batch", "KLU", jacobian, batches}};
  fmt::print(
      "| Use | Peer | Circuit | A point, ns | Ratio | With AVX2: a point, ns | Ratio "
      "|\n|---|---|---|--:|--:|--:|--:|\n");
  bool all_measured = true;
  for (const Use& use : uses) {
    for (const std::string& circuit : use.circuits) {
      if (!request.circuits.empty() && std::ranges::count(request.circuits, circuit) == 0) continue;
      const auto row = measure_in_child(circuit, [&] {
        const auto within = [&](std::size_t bits) {
          return measure(use.prepare(circuit, {.method = request.method, .max_vector_bits = bits}),
                         request.rounds);
        };
        return std::array{within(0), within(256)};
      });
      all_measured = all_measured && row;
      if (!row) continue;
      const auto [widest, avx2] = *row;
      fmt::print("| {} | {} | {} | {:.1f} | {:.3g} | {:.1f} | {:.3g} |\n", use.name, use.peer, circuit,
                 1e9 * widest.seconds, widest.ratio, 1e9 * avx2.seconds, avx2.ratio);
    }
  }
  return all_measured;
}

}  // namespace symsens::bench
