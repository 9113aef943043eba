// Running error analysis: expressions that bound the rounding errors of other expressions at run time.
//
// Each node gets an absolute sum, which is at least its magnitude. The error of the node is at most the unit
// roundoff times that sum, times a small factor that grows with the depth of the node. A sum costs one more
// real operation, and a product two, plus the magnitudes of its operands.
#pragma once

#include "passes/grid/grid_program.hpp"

namespace symsens::passes {

struct RunningErrors {
  std::vector<Bounded> roots;
  /// The other bounds hold only if each of these is accurate.
  std::vector<Bounded> divisors;
};

/// `inputs` have absolute sums of their own. Other leaves, and the results of functions, count as correctly
/// rounded.
RunningErrors running_errors(ir::Graph& graph, std::span<const ir::Expr> roots,
                             std::span<const Bounded> inputs = {});

}  // namespace symsens::passes
