#include "backend/llvm/kernel_plan.hpp"

#include <algorithm>

#include "backend/llvm/slot_plan.hpp"
#include "support/tuning.hpp"

namespace symsens::backend {
namespace {

namespace tuned = tuning::code;

std::size_t registers_of([[maybe_unused]] support::VectorUnit unit) {
#ifdef __aarch64__
  return 32;
#else
  return unit == support::VectorUnit::avx512 ? 32 : 16;
#endif
}

/// Running a chunk several times in a row amortises instruction fetch, but multiplies the data in use. It is
/// faster when the code no longer fits the first-level caches, unless the data is even larger than the code.
std::size_t turns_for(const ir::Tape& tape, const ir::Slots& slots) {
  const std::size_t lines = slots.count + tape.parameter_count + tape.result_count;
  const std::size_t size = tape.instructions.size();
  if (size <= std::max(tuned::max_decoded, tuned::instructions_per_data_line * lines)) return 1;
  return size <= tuned::max_cached ? 2 : tuned::turns;
}

/// Parameters are kept, not read twice: rows a power of two apart evict each other from the cache.
KernelPlan plan_memory(const ir::Tape& tape, support::VectorUnit unit, std::size_t vectors) {
  KernelPlan plan{
      .unit = unit,
      .chunk_count = (tape.instructions.size() + chunk_size - 1) / chunk_size,
      .spills = plan_spills(tape, chunk_size, (registers_of(unit) - tuned::spare_registers) / vectors)};
  plan.slots = plan_slots(tape, plan.spills);
  return plan;
}

}  // namespace

KernelPlan plan_kernel(const ir::Tape& tape, support::VectorUnit unit, ir::Addressing addressing) {
  const std::size_t vectors =
      tape.instructions.size() <= tuned::max_interleaved && registers_of(unit) >= 32 ? 2 : 1;
  KernelPlan plan = plan_memory(tape, unit, vectors);
  plan.addressing = addressing;
  plan.width = vectors * lanes_of(unit);
  plan.turns = turns_for(tape, plan.slots);
  // AVX2 has masks too, but its masked stores are very slow on some processors.
  plan.has_masks = unit == support::VectorUnit::avx512;
  return plan;
}

KernelPlan plan_scalar_kernel(const ir::Tape& tape, support::VectorUnit unit) {
  KernelPlan plan = plan_memory(tape, unit, 1);
  plan.width = 1;
  return plan;
}

}  // namespace symsens::backend
