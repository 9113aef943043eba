#include "passes/grid/multilinear.hpp"

#include <bit>
#include <map>

namespace symsens::passes {
namespace {

using ir::Expr;
/// One bit for each row or column.
using Subset = std::uint32_t;

/// The minors of a square matrix by Laplace expansion, which does not divide.
class Minors {
 public:
  Minors(ir::Graph& graph, std::vector<std::vector<Expr>> matrix)
      : graph_(graph), matrix_(std::move(matrix)) {}

  /// The recursion is as deep as a subset is large.
  Expr of(Subset rows, Subset columns) {  // NOLINT(misc-no-recursion)
    if (rows == 0) return ir::one;
    if (const auto found = known_.find({rows, columns}); found != known_.end()) return found->second;
    // The last row comes first, so the outputs share the minors of the other rows.
    const Subset last = std::bit_floor(rows);
    bool is_negated = std::popcount(rows) % 2 == 0;
    Expr sum;
    for (Subset rest = columns; rest != 0; rest &= rest - 1, is_negated = !is_negated) {
      const int column = std::countr_zero(rest);
      const Expr entry = matrix_[std::countr_zero(last)][column].negated_if(is_negated);
      sum = graph_.multiply_add(entry, of(rows ^ last, columns ^ (1U << column)), sum);
    }
    return known_[{rows, columns}] = sum;
  }

 private:
  ir::Graph& graph_;
  std::vector<std::vector<Expr>> matrix_;
  std::map<std::pair<Subset, Subset>, Expr> known_;
};

/// By subset of the parts: the product of their factors.
std::vector<Expr> products(ir::Graph& graph, std::span<const VariablePart> parts,
                           Expr VariablePart::* factor) {
  std::vector<Expr> all{ir::one};
  for (const VariablePart& part : parts) {
    for (std::size_t subset = 0, count = all.size(); subset < count; ++subset)
      all.push_back(graph.multiply(all[subset], part.*factor));
  }
  return all;
}

/// Those of each numerator and then of the denominator, each by subset of the parts.
std::vector<Expr> coefficients_of(Reduction& reduction) {
  ir::Graph& graph = reduction.table.graph;
  const std::size_t count = reduction.parts.size();
  const std::vector<Expr> scales = products(graph, reduction.parts, &VariablePart::scale);
  std::vector<Expr> coefficients;
  for (std::size_t row = count; row <= reduction.matrix.size(); ++row) {
    const bool is_numerator = row < reduction.matrix.size();
    std::vector<std::vector<Expr>> square = reduction.matrix;
    if (is_numerator) square[count] = square[row];
    Minors minors(graph, std::move(square));
    const Subset border = is_numerator ? 1U << count : 0;
    for (Subset subset = 0; subset < scales.size(); ++subset)
      coefficients.push_back(graph.multiply(minors.of(subset | border, subset | border), scales[subset]));
  }
  return coefficients;
}

Uncertain dot_product(ir::Graph& graph, std::span<const Uncertain> coefficients,
                      std::span<const Uncertain> monomials) {
  Uncertain sum;
  // The small terms come first.
  for (std::size_t i = monomials.size(); i-- > 0;) {
    sum.value = graph.multiply_add(coefficients[i].value, monomials[i].value, sum.value);
    // With the norms added, one product covers the errors of both factors.
    const Expr variance = graph.add(graph.norm(coefficients[i].value), coefficients[i].variance);
    const Expr of_monomial = graph.add(graph.norm(monomials[i].value), monomials[i].variance);
    sum.variance = graph.multiply_add(variance, of_monomial, sum.variance);
  }
  return sum;
}

}  // namespace

GridProgram multilinear_program(Reduction reduction) {
  const std::vector<Uncertain> coefficients = tabulate(reduction, coefficients_of(reduction));
  ir::Graph& graph = reduction.point.graph;
  const auto [monomials, of_divisors] = running_errors(
      graph, products(graph, reduction.parts, &VariablePart::deviation), {}, double_error_limits, graph);
  reduction.point.error_estimates.push_back(of_divisors);
  std::vector<Uncertain> sides;
  for (std::size_t first = 0; first < coefficients.size(); first += monomials.size())
    sides.push_back(dot_product(graph, std::span(coefficients).subspan(first), monomials));
  add_quotients(reduction.point, std::span(sides).first(sides.size() - 1), sides.back());
  return {std::move(reduction.point), std::move(reduction.table)};
}

}  // namespace symsens::passes
