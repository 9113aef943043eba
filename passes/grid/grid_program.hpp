// A kernel for a grid of parameter sets by frequencies, in a form that leaves few operations for each point.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "passes/numerics/running_error.hpp"
#include "passes/problem.hpp"

namespace symsens::passes {

inline constexpr double unit_roundoff = double_error_limits.last_place / 2;

struct GridProgram {
  /// Its parameters are those of the network, and then two for each real result of the table: the value, and
  /// a generous estimate of its error.
  ir::Program point;
  /// Runs once for each frequency, at the nominal values and in higher precision.
  std::optional<ir::Program> table;
};

/// Adds an error estimate that flags a result if its variance is too large for a value of this squared
/// magnitude.
void require_accuracy(ir::Program& program, ir::Expr norm, ir::Expr variance);

/// Appends each numerator over the denominator to the results, with the error estimates.
void add_quotients(ir::Program& program, std::span<const Uncertain> numerators, const Uncertain& denominator);

}  // namespace symsens::passes
