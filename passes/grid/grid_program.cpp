#include "passes/grid/grid_program.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

Expr error_estimate_of(ir::Graph& graph, const Bounded& side) {
  // This flags a value whose square has lost digits by underflow.
  constexpr double least_square = 0x1p-960;
  const Expr square = graph.add(graph.norm(side.absolute_sum), graph.constant(least_square));
  // A comparison is faster than a division. It is false for NaN.
  return graph.select(graph.less(square, graph.norm(side.value)), ir::zero, graph.constant(2));
}

}  // namespace

void add_quotients(ir::Program& program, std::span<const Bounded> numerators, const Bounded& denominator) {
  ir::Graph& graph = program.graph;
  program.error_estimates.push_back(error_estimate_of(graph, denominator));
  for (const Bounded& numerator : numerators) {
    program.results.push_back(graph.divide(numerator.value, denominator.value));
    if (!numerator.value.is_zero()) program.error_estimates.push_back(error_estimate_of(graph, numerator));
  }
}

}  // namespace symsens::passes
