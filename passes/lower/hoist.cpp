#include "passes/lower/hoist.hpp"

#include <algorithm>
#include <numeric>

#include "passes/lower/cost.hpp"
#include "passes/lower/tape_copier.hpp"
#include "support/tuning.hpp"

namespace symsens::passes {
namespace {

/// By instruction: its place, or its deadline if that is earlier. No operand comes later than its user.
std::vector<double> wanted_places(const ir::Tape& tape) {
  std::vector<double> places(tape.instructions.size());
  std::iota(places.begin(), places.end(), tuning::code::tolerated_delay);
  for (std::size_t i = places.size(); i-- > 0;) {
    for (const ir::ValueId operand : tape.instructions[i].operands()) {
      const double lead = tuning::code::instructions_per_cycle * timing_of(tape[operand].opcode).latency;
      places[operand.index()] = std::min(places[operand.index()], places[i] - lead);
    }
    places[i] = std::min(places[i], static_cast<double>(i));
  }
  return places;
}

}  // namespace

ir::Tape hoist_long_chains(ir::Tape tape) {
  // The interpreter does not gain from it.
  if (tape.instructions.size() > tuning::engine::max_native_instructions) return tape;
  const std::vector<double> places = wanted_places(tape);
  std::vector<std::uint32_t> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t i) { return places[i]; });
  TapeCopier copier(tape);
  for (const std::uint32_t i : order) copier.copy(ir::ValueId(i));
  return std::move(copier.target());
}

}  // namespace symsens::passes
