#include "passes/eliminate/factors.hpp"

#include <algorithm>

#include "passes/numerics/chained_sum.hpp"
#include "support/ranges.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using Line = ActiveMatrix<Tracked>::Line;

std::set<Expr> expressions_of(const Line& line) {
  std::set<Expr> found;
  for (const auto& entry : line) found.insert(entry.second.expr.without_sign());
  return found;
}

class Eliminator {
 public:
  Eliminator(ir::Graph& graph, NodalMatrix& matrix, const Strategy& strategy)
      : graph_(graph), matrix_(matrix), strategy_(strategy) {}

  Pivot eliminate(Position at) {
    settle_diagonals(at);
    const Tracked value = matrix_.entries().take(at);
    const Tracked reciprocal = reciprocal_of(graph_, value);
    const Line row = matrix_.entries().take_row(at.row);
    const Line column = matrix_.entries().take_column(at.column);
    const std::set<Expr> in_row = expressions_of(row);
    const std::set<Expr> in_column = expressions_of(column);
    for (const auto& [i, below] : column) {
      const Tracked factor =
          scaled(graph_.multiply(below.expr, reciprocal.expr), reciprocal, below).negated_if(true);
      for (const auto& [j, right] : row) {
        // This update and its transpose must be the same expression, so both scale the entry with the lower
        // index.
        const bool is_mirrored = right.expr.node() < below.expr.node() &&
                                 in_row.contains(below.expr.without_sign()) &&
                                 in_column.contains(right.expr.without_sign());
        const Expr product = is_mirrored
                                 ? -graph_.multiply(graph_.multiply(right.expr, reciprocal.expr), below.expr)
                                 : graph_.multiply(factor.expr, right.expr);
        const Tracked term = scaled(product, factor, right);
        matrix_.entries().update({i, j}, [&](Tracked& entry) {
          if (entry.original.is_zero()) entry.original = entry.expr;
          entry.add(graph_, term);
        });
      }
      const Tracked& sum = matrix_.row_sum(at.row);
      matrix_.row_sum(i).add(graph_, scaled(graph_.multiply(factor.expr, sum.expr), factor, sum));
    }

    Pivot pivot{{at.row, at.column}, reciprocal.expr};
    pivot.links[ir::row_side] = support::transformed(
        column, [&](const auto& e) { return Link{e.first, e.second.expr, !row.empty()}; });
    pivot.links[ir::column_side] = support::transformed(row, [&](const auto& e) {
      return Link{e.first, e.second.expr, in_column.contains(e.second.expr.without_sign())};
    });
    note_growth(pivot, value);
    return pivot;
  }

  Expr growth() { return growth_.total(graph_); }

 private:
  /// The diagonal entries that are eliminated with this pivot.
  void settle_diagonals(Position at) {
    const std::set<std::uint32_t> rows = matrix_.entries().column(at.column);
    for (const std::uint32_t row : rows) {
      if (row == at.row || matrix_.diagonal_column(row) == at.column)
        matrix_.choose_diagonal(graph_, row, strategy_.min_gain);
    }
  }

  void note_growth(const Pivot& pivot, const Tracked& value) {
    Expr squares = graph_.norm(value.original);
    for (const Link& link : pivot.links[ir::column_side]) {
      // With no row below it, the pivot changes no other entry.
      if (pivot.links[ir::row_side].empty()) break;
      const double scale =
          matrix_.column_scale(link.index) / matrix_.column_scale(pivot.index[ir::column_side]);
      squares = graph_.multiply_add(graph_.norm(link.entry), graph_.constant(scale * scale), squares);
    }
    // Lowering computes a complex reciprocal with this same quotient, so the operation is shared.
    const Expr inverse_norm = graph_.traits(value.expr).complex
                                  ? graph_.divide(ir::one, graph_.norm(value.expr))
                                  : graph_.norm(pivot.reciprocal);
    growth_.add(graph_, graph_.multiply(squares, inverse_norm));
  }

  ir::Graph& graph_;
  NodalMatrix& matrix_;
  const Strategy& strategy_;
  ChainedSum<2> growth_;
};

}  // namespace

std::vector<Expr> weights_of(ir::Graph& graph, const ir::System& system) {
  return support::transformed(system.stamps, [&](const ir::Stamp& stamp) {
    return graph.divide(stamp.numerator, stamp.denominator);
  });
}

std::vector<Expr> excitation(ir::Graph& graph, const ir::System& system) {
  std::vector<Expr> right(system.size(ir::row_side));
  for (const ir::Source& source : system.sources) inject(graph, right, source.rows, -source.amplitude);
  return right;
}

Factors factorize(ir::Graph& graph, const ir::System& system, std::span<const Expr> weights,
                  const TuningDomain& domain, const Strategy& strategy) {
  NodalMatrix matrix(graph, system, weights, domain);
  PivotChooser chooser(matrix, system, strategy);
  Eliminator eliminator(graph, matrix, strategy);
  Factors factors;
  while (!matrix.entries().empty()) factors.pivots.push_back(eliminator.eliminate(chooser.choose()));
  factors.growth = eliminator.growth();
  return factors;
}

Substitution::Substitution(ir::Graph& graph, const Factors& factors, ir::Side unknowns,
                           std::vector<Expr> right)
    : unknowns_(unknowns),
      equations_(unknowns == ir::row_side ? ir::column_side : ir::row_side),
      right_(std::move(right)),
      values_(right_.size()) {
  for (const Pivot& pivot : factors.pivots) {
    const Expr own = right_[pivot.index[equations_]];
    if (own.is_zero()) continue;
    const Expr share = graph.multiply(own, pivot.reciprocal);
    for (const Link& link : pivot.links[equations_]) {
      right_[link.index] = graph.multiply_add(-link.entry, share, right_[link.index]);
    }
  }
}

void Substitution::step(ir::Graph& graph, const Pivot& pivot) {
  Expr value = right_[pivot.index[equations_]];
  for (const Link& link : pivot.links[unknowns_]) {
    if (!link.is_scaled) value = graph.multiply_add(-link.entry, values_[link.index], value);
  }
  value = graph.multiply(value, pivot.reciprocal);
  for (const Link& link : pivot.links[unknowns_]) {
    if (link.is_scaled)
      value = graph.multiply_add(graph.multiply(-link.entry, pivot.reciprocal), values_[link.index], value);
  }
  values_[pivot.index[unknowns_]] = value;
}

Expr Substitution::across(ir::Graph& graph, const ir::Edge& edge) const {
  const auto [a, b] = edge.ends;
  return graph.add(values_[a.index].negated_if(a.sign < 0), values_[b.index].negated_if(b.sign < 0));
}

void inject(ir::Graph& graph, std::vector<Expr>& right, const ir::Edge& edge, Expr weight) {
  for (const ir::End end : edge.ends) {
    if (end.index != 0) right[end.index] = graph.add(right[end.index], weight.negated_if(end.sign < 0));
  }
}

}  // namespace symsens::passes
