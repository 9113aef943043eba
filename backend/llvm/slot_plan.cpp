#include "backend/llvm/slot_plan.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace symsens::backend {
namespace {

template <class Visit>
void for_each_reload(const ir::Instruction& instruction, const SpillDecision& spill, Visit visit) {
  for (std::size_t k = 0; k < instruction.arity(); ++k) {
    if (spill.reloads.at(k)) visit(instruction.slots.at(k).index());
  }
}

/// Numbers the slots outwards from the middle, in the order of their accesses.
void centre(ir::Slots& slots, std::span<const std::size_t> accesses) {
  std::vector<std::uint32_t> ranking(slots.count);
  std::iota(ranking.begin(), ranking.end(), 0);
  std::ranges::stable_sort(ranking, std::greater(), [&](std::uint32_t slot) { return accesses[slot]; });
  std::vector<std::uint32_t> places(slots.count);
  const auto middle = static_cast<std::uint32_t>(slots.count / 2);
  for (std::uint32_t rank = 0; rank < slots.count; ++rank)
    places[ranking[rank]] = rank % 2 == 0 ? middle + rank / 2 : middle - 1 - rank / 2;
  for (std::uint32_t& slot : slots.of_value) {
    if (slot != ir::Slots::none) slot = places[slot];
  }
}

}  // namespace

ir::Slots plan_slots(const ir::Tape& tape, std::span<const SpillDecision> spills) {
  const std::size_t size = tape.instructions.size();
  std::vector<std::uint32_t> reloads_left(size);
  for (std::size_t i = 0; i < size; ++i)
    for_each_reload(tape.instructions[i], spills[i], [&](std::size_t value) { ++reloads_left[value]; });

  ir::Slots slots{std::vector<std::uint32_t>(size, ir::Slots::none)};
  std::vector<std::size_t> accesses;
  // A stack, so that the next slot is the one most likely to be in the cache.
  std::vector<std::uint32_t> free;
  for (std::size_t i = 0; i < size; ++i) {
    for_each_reload(tape.instructions[i], spills[i], [&](std::size_t value) {
      if (--reloads_left[value] == 0) free.push_back(slots.of_value[value]);
    });
    if (!spills[i].is_stored) continue;
    if (free.empty()) free.push_back(static_cast<std::uint32_t>(slots.count++));
    slots.of_value[i] = free.back();
    free.pop_back();
    accesses.resize(slots.count);
    accesses[slots.of_value[i]] += 1 + reloads_left[i];
  }
  centre(slots, accesses);
  return slots;
}

}  // namespace symsens::backend
