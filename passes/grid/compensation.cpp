#include "passes/grid/compensation.hpp"

#include <ranges>

#include "ir/graph/differentiate.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

/// The outputs. `matrix` is that of the Reduction, in row-major order.
std::vector<Expr> solve(ir::Graph& graph, std::vector<Expr> matrix, std::span<const Expr> changes) {
  const std::size_t width = changes.size() + 1;
  const std::size_t height = matrix.size() / width;
  const auto at = [&](std::size_t row, std::size_t column) -> Expr& { return matrix[row * width + column]; };
  for (std::size_t p = 0; p < changes.size(); ++p) {
    const Expr gain = graph.divide(changes[p], graph.multiply_add(at(p, p), changes[p], ir::one));
    for (std::size_t i = p + 1; i < height; ++i) {
      for (std::size_t j = p + 1; j < width; ++j) {
        // An update and its transpose must be the same expression, so both scale the entry with the lower
        // index.
        const bool is_mirrored = j < i && i < changes.size() && at(p, j) == at(j, p) && at(i, p) == at(p, i);
        const Expr scaled = graph.multiply(is_mirrored ? at(p, j) : at(i, p), gain);
        at(i, j) = graph.multiply_add(-scaled, is_mirrored ? at(i, p) : at(p, j), at(i, j));
      }
    }
  }
  std::vector<Expr> outputs;
  for (std::size_t i = changes.size(); i < height; ++i) outputs.push_back(at(i, width - 1));
  return outputs;
}

/// Each derivative is multiplied by its variables. Its error is compared with the sizes of the output's
/// results of the same and of lower order.
void require_accurate_results(ir::Program& program, std::span<const Uncertain> results,
                              std::span<const Expr> variables) {
  struct Squares {
    Expr norms, variances;
  };
  ir::Graph& graph = program.graph;
  std::vector<std::array<Squares, 3>> by_output(program.result_list.quantities().size());
  const std::vector<ir::Result> entries = program.result_list.entries();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    Expr scale = ir::one;
    for (const std::size_t p : entries[i].variables())
      scale = graph.multiply(scale, graph.norm(variables[p]));
    Squares& squares = by_output[entries[i].quantity].at(entries[i].order);
    squares.norms = graph.multiply_add(scale, graph.norm(results[i].value), squares.norms);
    squares.variances = graph.multiply_add(scale, results[i].variance, squares.variances);
  }
  for (const std::array<Squares, 3>& by_order : by_output) {
    Expr size;
    for (const Squares& squares : by_order) {
      size = graph.add(size, squares.norms);
      require_accuracy(program, size, squares.variances);
    }
  }
}

}  // namespace

GridProgram compensation_program(const Problem& problem, Reduction reduction) {
  std::vector<Expr> flat;
  std::ranges::copy(reduction.matrix | std::views::join, std::back_inserter(flat));
  const std::vector<Uncertain> matrix = tabulate(reduction, flat);
  ir::Program& program = reduction.point;
  ir::Graph& graph = program.graph;
  const std::vector<Expr> variables = problem.variables_in(graph);
  const std::vector<Expr> changes = support::transformed(
      reduction.parts, [&](const VariablePart& part) { return graph.multiply(part.scale, part.deviation); });
  const std::vector<Expr> values = solve(graph, support::transformed(matrix, &Uncertain::value), changes);
  program.results = reverse_mode(graph, program.result_list, values, variables);
  const RunningErrors errors = running_errors(graph, program.results, matrix, double_error_limits, graph);
  program.error_estimates.push_back(errors.error_estimate);
  require_accurate_results(program, errors.roots, variables);
  return {std::move(program), std::move(reduction.table)};
}

}  // namespace symsens::passes
