#include "passes/grid/reduction.hpp"

#include <map>
#include <ranges>

#include "passes/eliminate/factors.hpp"
#include "passes/numerics/modular.hpp"

namespace symsens::passes {

using ir::Expr;

std::optional<Reduction> reduce_to_variable_parts(const Problem& problem, const ir::System& system,
                                                  std::size_t max_parts) {
  Reduction reduction{problem.new_program()};
  reduction.parts = variable_parts(reduction.point.graph, problem, system);
  if (reduction.parts.size() > max_parts) return std::nullopt;
  reduction.table = reduction.point;
  ir::Graph& graph = reduction.table.graph;
  const Factors factors = factorize(graph, system, weights_of(graph, system), problem.domain, {});

  reduction.matrix.resize(reduction.parts.size() + system.probes.size());
  const auto add_column = [&](std::vector<Expr> right, Expr across_source) {
    Substitution solution(graph, factors, ir::column_side, std::move(right));
    for (const Pivot& pivot : factors.pivots | std::views::reverse) solution.step(graph, pivot);
    auto row = reduction.matrix.begin();
    for (const VariablePart& part : reduction.parts)
      (row++)->push_back(part.columns ? solution.across(graph, *part.columns) : across_source);
    for (const ir::Edge& probe : system.probes) (row++)->push_back(solution.across(graph, probe));
  };
  // A source acts as a stamp across which the voltage is always 1.
  for (const VariablePart& part : reduction.parts) {
    std::vector<Expr> right(system.size(ir::row_side));
    inject(graph, right, part.rows, ir::one);
    add_column(std::move(right), ir::zero);
  }
  add_column(excitation(graph, system), ir::one);
  return reduction;
}

std::vector<Uncertain> tabulate(Reduction& reduction, std::span<const Expr> entries) {
  ir::Program& point = reduction.point;
  ir::Program& table = reduction.table;
  std::vector<ir::NamedValue> names;
  const auto next_input = [&] { return point.graph.parameter(ir::ParameterId(point.parameter_count++)); };
  const auto append = [&](Expr entry) {
    const bool is_complex = table.graph.traits(entry).complex;
    names.push_back(
        {"t" + std::to_string(names.size()), is_complex ? ir::ValueType::complex : ir::ValueType::real});
    table.results.push_back(entry);
    ir::Graph& graph = point.graph;
    Expr value = next_input();
    Expr radius = next_input();
    if (is_complex) {
      value = graph.multiply_add(ir::imaginary_unit, next_input(), value);
      radius = graph.add(radius, next_input());
    }
    return Uncertain{value, graph.norm(graph.multiply(radius, graph.constant(1 / unit_roundoff)))};
  };
  const std::vector<ModularInt> prints = fingerprints(table.graph, entries);
  std::map<std::uint64_t, Uncertain> known{{0, {}}, {1, {ir::one}}};
  std::vector<Uncertain> inputs;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const bool is_negated = prints[i].value() != prints[i].magnitude();
    const auto [input, is_new] = known.try_emplace(prints[i].magnitude());
    if (is_new) input->second = append(entries[i].negated_if(is_negated));
    inputs.push_back({input->second.value.negated_if(is_negated), input->second.variance});
  }
  table.result_list = ir::ResultList(std::move(names));
  return inputs;
}

}  // namespace symsens::passes
