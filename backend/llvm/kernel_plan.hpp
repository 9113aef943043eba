// The structure of a tape's machine code, chosen according to what limits its speed.
//
// A short tape is limited by latency, so two vectors of points are interleaved. A long tape is limited by
// instruction fetch, so each chunk is run for several vectors while it is in the cache. Neither choice
// changes the operations on a point, so the results are identical.
#pragma once

#include "backend/llvm/spill_plan.hpp"
#include "ir/tape/frame.hpp"
#include "ir/tape/slots.hpp"
#include "support/tuning.hpp"
#include "support/vector_unit.hpp"

namespace symsens::backend {

using tuning::code::chunk_size;

struct KernelPlan {
  support::VectorUnit unit{};
  ir::Addressing addressing{};
  std::size_t chunk_count = 0;
  /// The number of points in one call of a chunk.
  std::size_t width = 0;
  /// How often a chunk is called before the next chunk, each time with other points and other slots.
  std::size_t turns = 1;
  /// Every value that is used has a slot of `width` doubles, though most are never stored in it.
  ir::Slots slots;
  std::vector<SpillDecision> spills;
};

/// For Addressing::arrays, the tape comes from pair_results().
KernelPlan plan_kernel(const ir::Tape& tape, support::VectorUnit unit, ir::Addressing addressing = {});

/// For one point at a time, with the scalar instructions of the unit. The addressing is by rows.
KernelPlan plan_scalar_kernel(const ir::Tape& tape, support::VectorUnit unit);

}  // namespace symsens::backend
