// How the weights of a system depend on the variables of a problem.
#pragma once

#include <vector>

#include "ir/system/system.hpp"
#include "passes/problem.hpp"

namespace symsens::passes {

/// By node number.
std::vector<bool> nodes_that_vary(const ir::Graph& graph, const Problem& problem);

/// A stamp or a source that depends on a variable. Its weight differs from the nominal weight by `scale`
/// times `deviation`.
struct VariablePart {
  ir::Edge rows;
  /// A source has none.
  std::optional<ir::Edge> columns;
  /// The factors that depend on no variable, such as the s of a capacitor.
  ir::Expr scale;
  /// For most parts, this is real and does not depend on the frequency.
  ir::Expr deviation;
};

std::vector<VariablePart> variable_parts(ir::Graph& graph, const Problem& problem, const ir::System& system);

}  // namespace symsens::passes
