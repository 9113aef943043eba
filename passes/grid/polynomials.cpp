#include "passes/grid/polynomials.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "ir/graph/evaluate.hpp"
#include "passes/derivatives/hoang.hpp"
#include "passes/grid/variation.hpp"
#include "passes/simplify/coefficients.hpp"
#include "passes/simplify/horner.hpp"
#include "support/tuning.hpp"
#include "symsens/error.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using ir::Op;
/// The magnitudes of the coefficients of a polynomial.
using Magnitudes = std::vector<double>;

/// Moves each division by an expression in s to the other side of its weight.
void make_weights_polynomial(ir::Graph& graph, ir::System& system) {
  for (ir::Stamp& stamp : system.stamps) {
    const Expr weight = graph.divide(stamp.numerator, stamp.denominator);
    const ir::Cone cone(graph, std::array{stamp.numerator, stamp.denominator});
    const bool divides_by_s = std::ranges::any_of(cone.nodes(), [&](Expr expr) {
      return graph[expr].op == Op::divide && graph.traits(graph[expr].slots[1]).frequency_dependent;
    });
    if (!divides_by_s) continue;
    const Ratio ratio = clear_divisions(graph, weight);
    stamp.numerator = product_of(graph, ratio.above);
    stamp.denominator = product_of(graph, ratio.below);
  }
}

/// Two for each stamp and each source. Each term of the response has at most one of the two as a factor.
std::vector<Expr> weight_pairs(const ir::System& system) {
  std::vector<Expr> weights;
  for (const ir::Stamp& stamp : system.stamps)
    weights.insert(weights.end(), {stamp.numerator, stamp.denominator});
  for (const ir::Source& source : system.sources) weights.insert(weights.end(), {source.amplitude, ir::one});
  return weights;
}

Magnitudes combined(Op op, const Magnitudes& a, const Magnitudes& b) {
  if (op == Op::add) {
    Magnitudes sum = a;
    sum.resize(std::max(a.size(), b.size()));
    for (std::size_t k = 0; k < b.size(); ++k) sum[k] += b[k];
    return sum;
  }
  Magnitudes product(std::max<std::size_t>(a.size() + b.size(), 2) - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) product[i + k] += a[i] * b[k];
  }
  return product;
}

/// The guard's view of a response that is a sum of products of weights.
class AbsoluteSums {
 public:
  AbsoluteSums(ir::Graph& graph, const Problem& problem, std::span<const Expr> pairs) : graph_(graph) {
    const std::vector<std::vector<Expr>> lists =
        support::transformed(pairs, [&](Expr weight) { return coefficients_in_s(graph, weight); });
    const std::vector<bool> varies = nodes_that_vary(graph, problem);
    Expr growth = ir::one;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      Magnitudes& nominal = of_weight_[pairs[i].without_sign()] = {};
      for (const Expr coefficient : lists[i]) {
        nominal.push_back(std::abs(ir::evaluate(graph, coefficient, problem.domain.values)));
        if (!varies[coefficient.node()]) continue;
        // The peak of a complex number can be below its magnitude by the square root of 2.
        const double per_nominal = (graph.traits(coefficient).complex ? 1.5 : 1) / nominal.back();
        growth = graph.peak(growth, graph.multiply(coefficient, graph.constant(per_nominal)));
      }
      if (i % 2 == 1) growth_ = graph.multiply(growth_, std::exchange(growth, ir::one));
    }
  }

  /// The sum of the magnitudes of the terms, where the magnitude of s is `modulus`.
  Expr of(Expr side, Expr modulus) const {
    // A coefficient that underflows has an absolute error.
    constexpr double least = 0x1p-900;
    const Magnitudes nominal = nominal_magnitudes(side);
    Expr sum;
    for (std::size_t k = nominal.size(); k-- > 0;)
      sum = graph_.multiply_add(sum, modulus, graph_.constant(nominal[k] + least));
    return graph_.multiply(growth_, sum);
  }

 private:
  Magnitudes nominal_magnitudes(Expr side) const {
    const ir::Cone cone(graph_, std::span(&side, 1));
    std::vector<Magnitudes> found;
    for (const Expr expr : cone.nodes()) {
      const ir::Node node = graph_[expr];
      const auto operand = [&](std::size_t k) -> auto& { return found[cone.position(node.slots.at(k))]; };
      if (const auto weight = of_weight_.find(expr); weight != of_weight_.end()) {
        found.push_back(weight->second);
      } else if (node.op == Op::add || node.op == Op::multiply) {
        found.push_back(combined(node.op, operand(0), operand(1)));
      } else {
        // Other operations occur only inside of weights. If that were not so, every point would be flagged.
        found.push_back({node.op == Op::constant ? node.constant() : INFINITY});
      }
    }
    return found.back();
  }

  ir::Graph& graph_;
  std::map<Expr, Magnitudes> of_weight_;
  Expr growth_ = ir::one;
};

}  // namespace

std::optional<GridProgram> polynomial_program(const Problem& problem, ir::System system,
                                              ExtractionOptions options) try {
  ir::Graph extracted = problem.network.graph;
  make_weights_polynomial(extracted, system);
  std::vector<Expr> roots = weight_pairs(system);
  std::size_t max_degree = 0;
  for (const Expr weight : roots)
    max_degree += std::max<std::size_t>(coefficients_in_s(extracted, weight).size(), 1) - 1;
  if (max_degree > tuning::method::max_reactances_in_horner_form) return std::nullopt;
  const std::size_t affordable = tuning::grid::max_steps_times_degree / (max_degree + 1);
  options.max_steps = std::min(options.max_steps.value_or(affordable), affordable);
  const auto fractions = extract_outputs(extracted, system, problem.domain, options);
  if (!fractions) return std::nullopt;

  const std::size_t weight_count = roots.size();
  for (const Fraction& fraction : *fractions) roots.push_back(fraction.numerator);
  roots.push_back(fractions->front().denominator);
  ir::Program program{{}, problem.network.parameters.size(), problem.result_list()};
  ir::Graph& graph = program.graph;
  const ScaledPolynomials scaled = in_scaled_frequency(extracted, roots, problem.domain, graph);
  const AbsoluteSums sums(graph, problem, std::span(scaled.roots).first(weight_count));
  const Expr modulus = graph.peak(ir::zero, scaled.z);
  const std::vector<Uncertain> sides =
      support::transformed(std::span(scaled.roots).subspan(weight_count), [&](Expr side) {
        return Uncertain{horner(graph, coefficients_in_s(graph, side), scaled.z),
                         graph.norm(sums.of(side, modulus))};
      });
  add_quotients(program, std::span(sides).first(sides.size() - 1), sides.back());
  return GridProgram{std::move(program)};
} catch (const Error&) {
  return std::nullopt;  // coefficients_in_s() has found a delay, or another function of s.
}

}  // namespace symsens::passes
