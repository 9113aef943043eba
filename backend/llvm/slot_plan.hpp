// Where the spilled values are stored.
//
// Long kernels are limited by instruction fetch. An x86 instruction is three bytes shorter if its operand is
// near the address in a register, so the slots with the most accesses are the nearest to the base address.
#pragma once

#include <span>

#include "backend/llvm/spill_plan.hpp"
#include "ir/tape/slots.hpp"

namespace symsens::backend {

/// A slot for each value that is stored. The most used slots are around number `count / 2`.
ir::Slots plan_slots(const ir::Tape& tape, std::span<const SpillDecision> spills);

}  // namespace symsens::backend
