// A kernel for a grid of parameter sets by frequencies, in a form that leaves few operations for each point.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "passes/problem.hpp"

namespace symsens::passes {

/// The relative error that the guard of such a form tolerates. Its estimates are not upper bounds, so this is
/// several times below the accuracy that Kernel::evaluate_grid promises.
inline constexpr double grid_error_limit = 0x1p-36;
inline constexpr double unit_roundoff = 0x1p-53;

struct GridProgram {
  /// Its parameters are those of the network, and then two for each real result of the table: the value, and
  /// a bound on its error.
  ir::Program point;
  /// Runs once for each frequency, at the nominal values and in higher precision.
  std::optional<ir::Program> table;
};

/// A computed value, and a real number that is proportional to its rounding error.
struct Bounded {
  ir::Expr value;
  /// The sum of the magnitudes of its terms, times absolute_sum_scale.
  ir::Expr absolute_sum;
};

/// A value is accurate while it is larger than its absolute sum times this.
inline constexpr double absolute_sum_scale = unit_roundoff / grid_error_limit;

/// Appends each numerator over the denominator to the results, with the error estimates.
void add_quotients(ir::Program& program, std::span<const Bounded> numerators, const Bounded& denominator);

}  // namespace symsens::passes
