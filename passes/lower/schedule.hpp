// Instruction scheduling: puts a tape in an order with few live values.
//
// The passes build their expressions part by part. That order is good already, so it is kept with two
// exceptions. A value that depends on only one parameter is delayed until it is needed, and so is a sum of
// such values, as in a matrix entry. An instruction that is the last use of a value, such as a store, runs as
// early as possible. Linear time.
#pragma once

#include "ir/tape/tape.hpp"

namespace symsens::passes {

/// Also removes dead code.
ir::Tape schedule(const ir::Tape& tape);

/// One multiply-add can watch two values, if their product cannot overflow.
enum class Watch : std::uint8_t { in_pairs, singly };

/// Replaces the error_estimate stores of a scheduled tape by running sums and one store. Watches every
/// result, except those that `is_bounded` marks.
ir::Tape gather_error_estimates(const ir::Tape& tape, Watch watch = Watch::in_pairs,
                                const std::vector<bool>& is_bounded = {});

}  // namespace symsens::passes
