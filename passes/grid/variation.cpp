#include "passes/grid/variation.hpp"

#include "ir/graph/dependence.hpp"
#include "ir/graph/rewrite.hpp"
#include "passes/simplify/coefficients.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

bool has_variable(const ir::Graph& graph, Expr root, std::span<const Expr> sorted_variables) {
  const ir::Cone cone(graph, std::span(&root, 1));
  return std::ranges::any_of(cone.nodes(),
                             [&](Expr expr) { return std::ranges::binary_search(sorted_variables, expr); });
}

Expr at_nominal_values(ir::Graph& graph, Expr root, const TuningDomain& domain) {
  const auto bind = [&](Expr expr, auto) -> std::optional<Expr> {
    if (graph[expr].op != ir::Op::parameter) return std::nullopt;
    return graph.constant(domain.values[graph[expr].leaf_index()]);
  };
  return ir::rewrite(graph, std::span(&root, 1), graph, bind).front();
}

}  // namespace

std::vector<bool> nodes_that_vary(const ir::Graph& graph, const Problem& problem) {
  std::vector<bool> is_variable(problem.network.parameters.size());
  for (const ir::ParameterId id : problem.variables) is_variable[id.index()] = true;
  return ir::nodes_depending_on(graph, [&](std::size_t p) { return is_variable[p]; });
}

std::vector<VariablePart> variable_parts(ir::Graph& graph, const Problem& problem, const ir::System& system) {
  std::vector<Expr> variables = problem.variables_in(graph);
  std::ranges::sort(variables);
  std::vector<VariablePart> parts;
  const auto add = [&](ir::Edge rows, std::optional<ir::Edge> columns, Expr weight) {
    if (rows.is_null() || (columns && columns->is_null()) || !has_variable(graph, weight, variables)) return;
    const Ratio ratio = clear_divisions(graph, weight);
    const auto factor = [&](bool varies) {
      Ratio own = ratio;
      for (std::vector<Expr>* side : {&own.above, &own.below})
        std::erase_if(*side, [&](Expr each) { return has_variable(graph, each, variables) != varies; });
      return graph.divide(product_of(graph, own.above), product_of(graph, own.below));
    };
    const Expr varying = factor(true);
    const Expr deviation = graph.subtract(varying, at_nominal_values(graph, varying, problem.domain));
    parts.push_back({rows, columns, factor(false), deviation});
  };
  for (const ir::Stamp& stamp : system.stamps)
    add(stamp.edges[ir::row_side], stamp.edges[ir::column_side],
        graph.divide(stamp.numerator, stamp.denominator));
  for (const ir::Source& source : system.sources) add(source.rows, std::nullopt, source.amplitude);
  return parts;
}

}  // namespace symsens::passes
