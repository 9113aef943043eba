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

/// The results in a new graph, with an error estimate that is above 1, or NaN, where the relative error of a
/// result may be above `limits.residual`. A result that is zero only at this point is flagged.
///
/// The analysis starts at the weights, and at every operation that is not a sum, product or quotient. Each of
/// those counts as rounded once.
ir::Program with_running_error(const ir::Program& source, std::span<const ir::Expr> weights,
                               const ErrorLimits& limits);

}  // namespace symsens::passes
