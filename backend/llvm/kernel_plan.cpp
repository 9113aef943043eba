#include "backend/llvm/kernel_plan.hpp"

#include <algorithm>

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
  return tape.instructions.size() > std::max(tuned::max_cached, tuned::instructions_per_data_line * lines)
             ? tuned::turns
             : 1;
}

}  // namespace

KernelPlan plan_kernel(const ir::Tape& tape, support::VectorUnit unit, ir::Addressing addressing) {
  const std::size_t size = tape.instructions.size();
  const std::size_t vectors = size <= tuned::max_interleaved && registers_of(unit) >= 32 ? 2 : 1;
  // Parameters are kept, not read twice: rows a power of two apart evict each other from the cache.
  ir::Slots slots = ir::assign_slots(tape, 1, ir::Loads::kept);
  return {.unit = unit,
          .addressing = addressing,
          .chunk_count = (size + chunk_size - 1) / chunk_size,
          .width = vectors * lanes_of(unit),
          .turns = turns_for(tape, slots),
          .slots = std::move(slots),
          .spills = plan_spills(tape, chunk_size, (registers_of(unit) - tuned::spare_registers) / vectors)};
}

KernelPlan plan_scalar_kernel(const ir::Tape& tape, support::VectorUnit unit) {
  return {.unit = unit,
          .chunk_count = (tape.instructions.size() + chunk_size - 1) / chunk_size,
          .width = 1,
          .slots = ir::assign_slots(tape, 1, ir::Loads::kept),
          .spills = plan_spills(tape, chunk_size, registers_of(unit) - tuned::spare_registers)};
}

}  // namespace symsens::backend
