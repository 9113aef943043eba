#include "passes/grid/grid_program.hpp"

namespace symsens::passes {

using ir::Expr;

void require_accuracy(ir::Program& program, Expr norm, Expr variance) {
  // A variance is no bound, so this limit is several times below the accuracy that Kernel::evaluate_grid
  // promises.
  constexpr double max_relative_error = 0x1p-36;
  constexpr double scale = unit_roundoff / max_relative_error;
  // This flags a value whose square has lost digits by underflow.
  constexpr double least_square = 0x1p-960;
  if (variance.is_zero()) return;
  ir::Graph& graph = program.graph;
  const Expr limit =
      graph.multiply_add(variance, graph.constant(scale * scale), graph.constant(least_square));
  // A comparison is faster than a division. It is false for NaN.
  program.error_estimates.push_back(graph.select(graph.less(limit, norm), ir::zero, graph.constant(2)));
}

void add_quotients(ir::Program& program, std::span<const Uncertain> numerators,
                   const Uncertain& denominator) {
  require_accuracy(program, program.graph.norm(denominator.value), denominator.variance);
  for (const Uncertain& numerator : numerators) {
    program.results.push_back(program.graph.divide(numerator.value, denominator.value));
    if (!numerator.value.is_zero())
      require_accuracy(program, program.graph.norm(numerator.value), numerator.variance);
  }
}

}  // namespace symsens::passes
