// A guard for sums, products and quotients: running error analysis.
//
// Each value gets a variance: the square of its error, in units of one rounding error. The variances of the
// operands of a sum add up, and those of a product are scaled by the other factor. So cancellation shows as a
// value that is small for its variance, even where it is exact and leaves no noise. The analysis takes all
// errors as independent, so it overestimates those that cancel each other later.
//
// It needs only real arithmetic: about two operations for a complex multiply-add, which takes four.
#pragma once

#include <span>

#include "ir/program/program.hpp"
#include "passes/error_limits.hpp"

namespace symsens::passes {

/// A value, and the square of its error in units of one rounding error.
struct Uncertain {
  ir::Expr value;
  ir::Expr variance;
};

struct RunningErrors {
  std::vector<Uncertain> roots;
  /// Above 1 where a divisor is too inaccurate for the analysis to hold.
  ir::Expr error_estimate;
};

/// Builds the roots and their variances in `target`, which may be `source`. The analysis starts at the
/// inputs, and at every operation that is not a sum, product or quotient. Each of those counts as rounded
/// once. The variance of an input is added to that, and is an expression in `target`.
RunningErrors running_errors(const ir::Graph& source, std::span<const ir::Expr> roots,
                             std::span<const Uncertain> inputs, const ErrorLimits& limits, ir::Graph& target);

/// The results in a new graph, with an error estimate that is above 1, or NaN, where the relative error of a
/// result may be above `limits.residual`. A result that is zero only at this point is flagged. The inputs of
/// the analysis are the weights.
ir::Program with_running_error(const ir::Program& source, std::span<const ir::Expr> weights,
                               const ErrorLimits& limits);

}  // namespace symsens::passes
