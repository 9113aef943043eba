// Estimates the run time of a tape, accurately enough to choose between two tapes.
#pragma once

#include "ir/tape/tape.hpp"
#include "support/tuning.hpp"

namespace symsens::passes {

tuning::cost::Timing timing_of(ir::Opcode opcode);

/// Cycles for one vector of points on a core with two multiply-add units: the larger of what its throughput
/// and its longest chain of dependencies allow.
double estimated_cycles(const ir::Tape& tape);

}  // namespace symsens::passes
