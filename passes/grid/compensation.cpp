#include "passes/grid/compensation.hpp"

#include <ranges>

#include "ir/graph/differentiate.hpp"
#include "support/random.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

/// The change of a part's weight, as a pivot has it and as the gain of its step has it.
struct Change {
  Expr in_pivot, in_gain;
};

/// The outputs. `matrix` is that of the Reduction, in row-major order.
std::vector<Expr> solve(ir::Graph& graph, std::vector<Expr> matrix, std::span<const Change> changes) {
  const std::size_t width = changes.size() + 1;
  const std::size_t height = matrix.size() / width;
  const auto at = [&](std::size_t row, std::size_t column) -> Expr& { return matrix[row * width + column]; };
  for (std::size_t p = 0; p < changes.size(); ++p) {
    const Expr gain =
        graph.divide(changes[p].in_gain, graph.multiply_add(at(p, p), changes[p].in_pivot, ir::one));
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

/// From 2 to 16, with either sign.
double random_count(support::Random& random) {
  const auto count = static_cast<double>(2 + random.below(15));
  return random.below(2) == 0 ? count : -count;
}

/// Changed by a few units in the last place.
Expr perturbed(ir::Graph& graph, Expr value, support::Random& random) {
  return graph.multiply(value, graph.constant(1 + 2 * unit_roundoff * random_count(random)));
}

/// Changed by its error bound too. Equal entries stay equal.
Expr perturbed(ir::Graph& graph, const Tabulated& entry) {
  if (entry.radius.is_zero()) return entry.value;
  support::Random random(entry.value.node());
  const Expr shift = graph.multiply(entry.radius, graph.constant(random_count(random)));
  return graph.add(perturbed(graph, entry.value, random), shift.negated_if(entry.value.negated()));
}

/// Each derivative is multiplied by its variables. Its change is compared with its own size, and with the
/// size of the results of lower order.
void add_error_estimates(ir::Program& program, std::span<const Expr> again, std::span<const Expr> variables) {
  struct Sums {
    Expr changes, sizes;
  };
  ir::Graph& graph = program.graph;
  const ir::ResultList& list = program.result_list;
  std::vector<std::array<Sums, 3>> by_output(list.quantities().size());
  const std::vector<ir::Result> entries = list.entries();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    Expr scale = ir::one;
    for (const std::size_t p : entries[i].variables())
      scale = graph.multiply(scale, graph.norm(variables[p]));
    Sums& sums = by_output[entries[i].quantity].at(entries[i].order);
    sums.changes =
        graph.multiply_add(scale, graph.norm(graph.subtract(again[i], program.results[i])), sums.changes);
    sums.sizes = graph.multiply_add(scale, graph.norm(program.results[i]), sums.sizes);
  }
  // The constant flags results whose squares have lost digits by underflow.
  const Expr least_square = graph.constant(0x1p-960);
  const Expr per_limit = graph.constant(1 / (grid_error_limit * grid_error_limit));
  for (const std::array<Sums, 3>& by_order : by_output) {
    Expr size;
    for (const Sums& sums : by_order) {
      size = graph.add(size, sums.sizes);
      if (sums.sizes.is_zero()) continue;
      program.error_estimates.push_back(
          graph.divide(graph.multiply_add(sums.changes, per_limit, least_square), size));
    }
  }
}

}  // namespace

GridProgram compensation_program(const Problem& problem, Reduction reduction) {
  std::vector<Expr> flat;
  std::ranges::copy(reduction.matrix | std::views::join, std::back_inserter(flat));
  const std::vector<Tabulated> matrix = tabulate(reduction, flat);
  ir::Program& program = reduction.point;
  ir::Graph& graph = program.graph;
  const std::vector<Expr> variables = problem.variables_in(graph);
  // A step can cancel most of an entry, and the remainder may not depend on the matrix at all. So the gain of
  // each step is perturbed too.
  std::vector<Change> changes;
  std::vector<Change> other_changes;
  support::Random random(5);
  for (const VariablePart& part : reduction.parts) {
    const Expr change = graph.multiply(part.scale, part.deviation);
    changes.push_back({change, change});
    other_changes.push_back({change, graph.multiply(perturbed(graph, part.scale, random), part.deviation)});
  }
  const auto results_for = [&](std::vector<Expr> entries, std::span<const Change> steps) {
    return reverse_mode(graph, program.result_list, solve(graph, std::move(entries), steps), variables);
  };
  program.results = results_for(support::transformed(matrix, &Tabulated::value), changes);
  const std::vector<Expr> again = results_for(
      support::transformed(matrix, [&](const Tabulated& entry) { return perturbed(graph, entry); }),
      other_changes);
  add_error_estimates(program, again, variables);
  return {std::move(program), std::move(reduction.table)};
}

}  // namespace symsens::passes
