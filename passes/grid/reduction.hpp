// The nominal circuit, reduced to the terminals of its k variable parts (Percival theorem 10 and
// section 6.2).
//
// Let Z be the transfer impedances between the parts, v the nominal voltages across them, h the transfers
// from the parts to an output, and T0 that output's nominal value. If D is the diagonal matrix of the changes
// of the weights, the compensation theorem gives
//
//   T = T0 - h D (I + Z D)^-1 v
//
// Only D depends on the variables. The rest costs one factorisation and k + 1 substitutions for each
// frequency.
#pragma once

#include "passes/grid/grid_program.hpp"
#include "passes/grid/variation.hpp"

namespace symsens::passes {

struct Reduction {
  /// Neither program has results yet. The expressions of the parts are valid in both graphs.
  ir::Program point;
  ir::Program table;
  std::vector<VariablePart> parts;
  /// In the table's graph: a row [Z v] for each part, and then a row [h T0] for each output.
  std::vector<std::vector<ir::Expr>> matrix;
};

/// The system must be nonsingular, and assembled for elimination. The result is empty if more than
/// `max_parts` parts are variable.
std::optional<Reduction> reduce_to_variable_parts(const Problem& problem, const ir::System& system,
                                                  std::size_t max_parts);

/// Makes these expressions the results of the table, and further parameters of the point. Entries that are
/// zero for all values are left out, and equal entries are stored once. The variances are those of the
/// table's errors, before the last rounding.
std::vector<Uncertain> tabulate(Reduction& reduction, std::span<const ir::Expr> entries);

}  // namespace symsens::passes
