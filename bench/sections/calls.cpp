// The calls that are slower than a full batch of ordinary points: single points, short calls, and points far
// from the nominal values.

#include <fmt/core.h>

#include <algorithm>

#include "bench/harness/calls.hpp"
#include "bench/harness/harness.hpp"
#include "bench/sections/sections.hpp"

namespace symsens::bench {
namespace {

constexpr std::size_t full_batch = 64;
/// Counts that fill no whole number of vectors.
constexpr std::size_t short_batch = 5, odd_batch = 37;

struct CallsRow {
  Timing full;
  Timing single;
  Timing short_call;
  Timing odd_call;
  Timing scattered;
};

CallsRow measure_calls(const std::string& name, const Request& request) {
  const Circuit circuit = Circuit::read(find_netlist(name));
  const Kernel kernel = compile(circuit, {.method = request.method});
  const auto fastest = [&](std::size_t count, double factor) {
    std::vector<Timing> rounds(request.rounds);
    std::ranges::generate(rounds, [&] { return time_calls(kernel, band_of(circuit), count, factor); });
    return std::ranges::min(rounds, {}, &Timing::seconds_per_point);
  };
  return {fastest(full_batch, 1.03), fastest(1, 1.03), fastest(short_batch, 1.03), fastest(odd_batch, 1.03),
          fastest(full_batch, 1000)};
}

}  // namespace

bool print_calls(const Request& request) {
  fmt::print(
      "| Circuit | Full batch, ns | One point, ns | Ratio | 5 points, ns | 37 points, ns | Scattered, ns | "
      "Ratio "
      "| Recomputed |\n"
      "|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
  bool all_measured = true;
  for (const std::string& circuit : request.circuits_or({"star", "bandpass4", "inamp", "ua741"})) {
    const std::optional<CallsRow> row =
        measure_in_child(circuit, [&] { return measure_calls(circuit, request); });
    all_measured = all_measured && row;
    if (!row) continue;
    const double full = row->full.seconds_per_point;
    fmt::print("| {} | {:.1f} | {:.0f} | {:.1f} | {:.1f} | {:.1f} | {:.1f} | {:.1f} | {:.0f} % |\n",
               label_of(circuit), 1e9 * full, 1e9 * row->single.seconds_per_point,
               row->single.seconds_per_point / full, 1e9 * row->short_call.seconds_per_point,
               1e9 * row->odd_call.seconds_per_point, 1e9 * row->scattered.seconds_per_point,
               row->scattered.seconds_per_point / full, 100 * row->scattered.recomputed_share);
  }
  return all_measured;
}

}  // namespace symsens::bench
