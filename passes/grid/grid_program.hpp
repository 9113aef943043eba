// A kernel for a grid of parameter sets by frequencies, in a form that leaves few operations for each point.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "passes/problem.hpp"

namespace symsens::passes {

inline constexpr double unit_roundoff = 0x1p-53;
/// The limit on the unit roundoff times an absolute sum, relative to the value. The error can be a small
/// multiple of that, so the limit is several times below the accuracy that Kernel::evaluate_grid promises.
inline constexpr double grid_error_limit = 0x1p-36;

struct GridProgram {
  /// Its parameters are those of the network, and then two for each real result of the table: the value, and
  /// a generous estimate of its error.
  ir::Program point;
  /// Runs once for each frequency, at the nominal values and in higher precision.
  std::optional<ir::Program> table;
};

/// A computed value, and a real number that is proportional to its rounding error.
struct Bounded {
  ir::Expr value;
  /// The sum of the magnitudes of its terms.
  ir::Expr absolute_sum;
};

/// Adds an error estimate that flags a value if its absolute sum is too large for it. Both come as the
/// squares of their magnitudes.
void require_accuracy(ir::Program& program, ir::Expr value_squared, ir::Expr absolute_sum_squared);
void require_accuracy(ir::Program& program, const Bounded& bounded);

/// Appends each numerator over the denominator to the results, with the error estimates.
void add_quotients(ir::Program& program, std::span<const Bounded> numerators, const Bounded& denominator);

}  // namespace symsens::passes
