#include "passes/grid/grid_program.hpp"

namespace symsens::passes {

using ir::Expr;

void require_accuracy(ir::Program& program, Expr value_squared, Expr absolute_sum_squared) {
  constexpr double scale = unit_roundoff / grid_error_limit;
  // This flags a value whose square has lost digits by underflow.
  constexpr double least_square = 0x1p-960;
  if (absolute_sum_squared.is_zero()) return;
  ir::Graph& graph = program.graph;
  const Expr limit =
      graph.multiply_add(absolute_sum_squared, graph.constant(scale * scale), graph.constant(least_square));
  // A comparison is faster than a division. It is false for NaN.
  program.error_estimates.push_back(
      graph.select(graph.less(limit, value_squared), ir::zero, graph.constant(2)));
}

void require_accuracy(ir::Program& program, const Bounded& bounded) {
  if (bounded.value.is_zero()) return;
  const Expr value_squared = program.graph.norm(bounded.value);
  require_accuracy(program, value_squared, program.graph.norm(bounded.absolute_sum));
}

void add_quotients(ir::Program& program, std::span<const Bounded> numerators, const Bounded& denominator) {
  require_accuracy(program, denominator);
  for (const Bounded& numerator : numerators) {
    program.results.push_back(program.graph.divide(numerator.value, denominator.value));
    require_accuracy(program, numerator);
  }
}

}  // namespace symsens::passes
