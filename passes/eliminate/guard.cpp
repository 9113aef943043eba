#include "passes/eliminate/guard.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "ir/graph/cone.hpp"
#include "passes/numerics/samples.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

/// Keeps 0 / 0 out of the guard of an output that is zero.
constexpr double tiny = 0x1p-900;

Expr over_square(ir::Graph& graph, Expr value, double limit) {
  return graph.multiply(value, graph.constant(1 / (limit * limit)));
}

}  // namespace

std::set<Expr> exclusive_weights(const ir::Graph& graph, std::span<const Expr> weights) {
  const auto parameters = support::transformed(weights, [&](Expr weight) {
    const ir::Cone cone(graph, std::span(&weight, 1));
    std::vector<Expr> found;
    std::ranges::copy_if(cone.nodes(), std::back_inserter(found),
                         [&](Expr e) { return graph[e].op == ir::Op::parameter; });
    return found;
  });
  std::map<Expr, int> users;
  for (const Expr parameter : parameters | std::views::join) ++users[parameter];
  std::set<Expr> exclusive;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (!parameters[i].empty() && std::ranges::all_of(parameters[i], [&](Expr p) { return users[p] == 1; })) {
      exclusive.insert(weights[i].without_sign());
    }
  }
  return exclusive;
}

void TellegenGuard::add_stamps(ir::Graph& graph, std::span<const Expr> weights, const Difference& x,
                               const Difference& y) {
  Expr weight;
  Expr weight_squares;
  for (const Expr each : weights) {
    weight = graph.add(weight, each);
    weight_squares = graph.add(weight_squares, graph.norm(each));
  }
  const Expr product = graph.multiply(y.across, x.across);
  by_stamps_.add(graph, graph.multiply(weight, product));
  const auto norms = [&](Expr a, Expr b) {
    return a.is_zero() ? a : graph.multiply(graph.norm(a), graph.norm(b));
  };
  const bool is_grounded = x.at_end.is_zero() && y.at_end.is_zero();
  const bool is_exclusive =
      std::ranges::all_of(weights, [&](Expr w) { return exclusive_->contains(w.without_sign()); });
  (is_exclusive ? squares_ : other_squares_)
      .add(graph,
           graph.multiply(weight_squares, is_grounded ? graph.norm(product) : norms(x.across, y.across)));
  const Expr of_x = norms(x.at_end, y.across);
  exposure_.add(graph, graph.multiply(weight_squares, graph.add(of_x, norms(y.at_end, x.across))));
}

Expr TellegenGuard::error_estimate(ir::Graph& graph, Expr output, const Problem& problem) const {
  const double rounding = problem.error_limits.last_place / 2;
  const Expr by_stamps = by_stamps_.total(graph);
  const Expr scale = graph.add(squares_.total(graph), graph.norm(output));
  const Expr squares = graph.add(scale, other_squares_.total(graph));
  const Expr of_output = graph.norm(graph.subtract(by_sources_, by_stamps));
  const Expr residual = graph.add(of_output, graph.norm(graph.subtract(output, by_stamps)));
  const Expr error =
      graph.multiply_add(exposure_.total(graph), graph.constant(rounding * rounding), residual);
  const Expr relative_error = graph.divide(error, graph.add(scale, graph.constant(tiny)));

  double usual = tiny;
  const auto samples = sample(graph, std::span(&squares, 1), problem.domain);
  for (std::size_t k = 0; k < sample_count; ++k) {
    const double value = samples.front()[k].real();
    if (std::isfinite(value) && !is_nominal_sample(k)) usual = std::max(usual, value);
  }
  const Expr sensitivity = graph.divide(squares, graph.add(graph.norm(output), graph.constant(usual)));
  const Expr inaccuracy = over_square(graph, relative_error, problem.error_limits.residual);
  return graph.add(inaccuracy, over_square(graph, sensitivity, problem.error_limits.sensitivity));
}

void mark_bounded_results(ir::Program& program, std::span<const AdjointTerm> stamps) {
  // The guard sums |w|^2 |P|^2, where P is the product of the two solutions across a stamp. If that is
  // finite, so are both factors, and so is w^2 P, which lies between them. So is s P, if |s|^2 is. These and
  // P itself are the derivatives by a resistance, a capacitance and a conductance.
  ir::Graph& graph = program.graph;
  std::vector<Expr> bounded;
  for (const AdjointTerm& stamp : stamps) {
    const Expr square = graph.multiply(stamp.weight, stamp.weight);
    for (const Expr adjoint : stamp.adjoint) {
      const Expr product = graph.multiply(adjoint, stamp.forward);
      for (const Expr slope : {ir::one, square, ir::laplace_s})
        bounded.push_back(graph.multiply(slope, product).without_sign());
    }
  }
  std::ranges::sort(bounded);
  for (const Expr result : program.results)
    program.is_bounded.push_back(std::ranges::binary_search(bounded, result.without_sign()));
  program.watched.push_back(graph.norm(ir::laplace_s));
}

Expr growth_error_estimate(ir::Graph& graph, Expr growth, const ErrorLimits& error_limits) {
  return over_square(graph, growth, error_limits.growth);
}

}  // namespace symsens::passes
