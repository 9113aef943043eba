#include "passes/simplify/horner.hpp"

#include <cmath>

#include "ir/graph/evaluate.hpp"
#include "ir/graph/rewrite.hpp"
#include "passes/numerics/perturbation.hpp"
#include "passes/simplify/coefficients.hpp"
#include "support/tuning.hpp"
#include "symsens/error.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using ir::Op;

double power_of_two_near(double value) {
  return std::isnormal(value) ? std::ldexp(1.0, std::ilogb(value)) : 1;
}

std::size_t reactive_weights(const ir::Graph& graph, std::span<const Expr> roots) {
  const ir::Cone cone(graph, roots);
  return std::ranges::count_if(cone.nodes(), [&](Expr expr) {
    const ir::Node node = graph[expr];
    return std::ranges::count(node.operands(), ir::laplace_s) > 0;
  });
}

}  // namespace

ScaledPolynomials in_scaled_frequency(const ir::Graph& graph, std::span<const Expr> roots,
                                      const TuningDomain& domain, ir::Graph& target) {
  const auto [low, high] = domain.band;
  const double unit = power_of_two_near(ir::s_at(std::sqrt(low) * std::sqrt(high)).imag());
  const ir::Cone cone(graph, roots);
  const std::vector<std::complex<double>> nominal =
      ir::evaluate(graph, cone.nodes(), domain.values, {0, unit});
  const auto replace = [&](Expr expr, auto) -> std::optional<Expr> {
    if (expr == ir::laplace_s) return target.multiply(expr, target.constant(unit));
    if (graph[expr].op != Op::stop_gradient) return std::nullopt;
    return target.constant(power_of_two_near(std::abs(nominal[cone.position(expr)])));
  };
  return {ir::rewrite(graph, roots, target, replace),
          target.multiply(ir::laplace_s, target.constant(1 / unit))};
}

Expr horner(ir::Graph& graph, std::span<const Expr> coefficients, Expr z) {
  const Expr square = graph.multiply(z, z);
  std::array<Expr, 2> halves;
  for (std::size_t k = coefficients.size(); k-- > 0;)
    halves.at(k % 2) = graph.multiply_add(halves.at(k % 2), square, coefficients[k]);
  return graph.multiply_add(halves[1], z, halves[0]);
}

std::optional<ir::Program> in_horner_form(const Problem& problem, const ir::Program& extracted) try {
  // The numerators, and then the common denominator.
  std::vector<Expr> sides;
  Expr common;
  for (const Expr result : extracted.results) {
    const ir::Node node = extracted.graph[result];
    if (!result.is_zero() && (node.op != Op::divide || (!common.is_zero() && common != node.slots[1])))
      return std::nullopt;
    if (!result.is_zero()) common = node.slots[1];
    sides.push_back(result.is_zero() ? result : node.slots[0].negated_if(result.negated()));
  }
  sides.push_back(common);
  if (common.is_zero() ||
      reactive_weights(extracted.graph, sides) > tuning::method::max_reactances_in_horner_form)
    return std::nullopt;

  ir::Program program = extracted.without_expressions();
  ir::Graph& graph = program.graph;
  const ScaledPolynomials scaled = in_scaled_frequency(extracted.graph, sides, problem.domain, graph);
  sides = support::transformed(
      scaled.roots, [&](Expr side) { return horner(graph, coefficients_in_s(graph, side), scaled.z); });
  const Expr denominator = sides.back();
  for (const Expr numerator : std::span(sides).first(sides.size() - 1))
    program.results.push_back(graph.divide(numerator, denominator));

  std::vector<Expr> parameters;
  parameters.reserve(program.parameter_count);
  for (std::size_t p = 0; p < program.parameter_count; ++p)
    parameters.push_back(graph.parameter(ir::ParameterId(p)));
  // With constant scale factors, the denominator can become so small that its terms lose digits. Such a point
  // is flagged.
  constexpr double smallest = 0x1p-400;
  program.results.push_back(graph.divide(graph.constant(smallest * smallest), graph.norm(denominator)));
  const ErrorLimits& limits = problem.error_limits;
  program = with_perturbed_evaluation(program,
                                      std::array{PerturbationCheck{denominator, limits.denominator_change}},
                                      parameters, limits.last_place);
  program.error_estimates.push_back(program.results.back());
  program.results.pop_back();
  return program;
} catch (const Error&) {
  return std::nullopt;  // coefficients_in_s() has found a delay, or another function of s.
}

}  // namespace symsens::passes
