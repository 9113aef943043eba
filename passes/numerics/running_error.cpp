#include "passes/numerics/running_error.hpp"

#include <cmath>

#include "ir/graph/cone.hpp"
#include "passes/numerics/chained_sum.hpp"
#include "support/ranges.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using ir::Op;

/// A value in the new graph. The expressions that nothing uses are dead code.
struct Analysed {
  Expr value;
  /// The squared magnitude.
  Expr norm;
  Expr variance;
  /// How many terms have been added up without counting the rounding errors of the additions.
  std::size_t terms = 1;
};

class Analysis {
 public:
  explicit Analysis(ir::Graph& graph) : g_(graph) {}

  Analysed input(Expr value, Expr variance) {
    const Expr norm = g_.norm(value);
    return {value, norm, g_.add(norm, variance)};
  }

  Analysed sum(Expr value, const Analysed& a, const Analysed& b) {
    const Analysed total{value, g_.norm(value), g_.add(a.variance, b.variance), a.terms + b.terms};
    // In a short sum, the errors of the terms are about as large as those of the additions.
    constexpr std::size_t short_sum = 12;
    if (total.terms <= short_sum) return total;
    const Expr additions = g_.constant(static_cast<double>(total.terms));
    return {value, total.norm, g_.multiply_add(total.norm, additions, total.variance)};
  }

  /// The product's own rounding error is left out: it is no larger than that of a factor.
  Analysed product(Expr value, const Analysed& a, const Analysed& b) {
    const Expr of_a = g_.multiply(a.variance, b.norm);
    return {value, g_.multiply(a.norm, b.norm), g_.multiply_add(a.norm, b.variance, of_a)};
  }

  Analysed quotient(Expr value, const Analysed& a, const Analysed& b) {
    // Lowering computes a complex reciprocal with this same quotient, so the operation is shared.
    const Expr norm = g_.traits(b.value).complex ? g_.divide(ir::one, g_.norm(b.value))
                                                 : g_.norm(g_.divide(ir::one, b.value));
    // A sum averages the errors of its terms. The 1 stands for the roundings that are left out elsewhere.
    const Expr relative = g_.multiply_add(b.variance, norm, ir::one);
    divisors_.add(g_, relative);
    const Analysed reciprocal{value, norm, g_.multiply(relative, norm)};
    return a.value.is_unit() ? reciprocal : product(value, a, reciprocal);
  }

  /// The sum of the divisors' relative variances. The analysis holds only while their errors are small.
  Expr of_divisors() { return divisors_.total(g_); }

 private:
  ir::Graph& g_;
  ChainedSum<2> divisors_;
};

Expr over(ir::Graph& graph, Expr relative_variance, double tolerance, const ErrorLimits& limits) {
  return graph.multiply(relative_variance, graph.constant(std::pow(limits.last_place / 2 / tolerance, 2)));
}

}  // namespace

RunningErrors running_errors(const ir::Graph& source, std::span<const Expr> roots,
                             std::span<const Uncertain> inputs, const ErrorLimits& limits,
                             ir::Graph& target) {
  const ir::Cone cone(source, roots);
  std::vector<bool> is_input(cone.size());
  std::vector<Expr> input_variances(cone.size());
  for (const auto& [value, variance] : inputs) {
    if (!cone.contains(value)) continue;
    is_input[cone.position(value)] = true;
    input_variances[cone.position(value)] = variance;
  }
  // What only the inputs use is not analysed.
  std::vector<bool> is_analysed(cone.size());
  for (const Expr root : roots) is_analysed[cone.position(root)] = true;
  for (std::size_t i = cone.size(); i-- > 0;) {
    const ir::Node node = source[cone.nodes()[i]];
    is_analysed[i] = is_analysed[i] && !is_input[i] &&
                     (node.op == Op::add || node.op == Op::multiply || node.op == Op::divide);
    if (!is_analysed[i]) continue;
    for (const Expr operand : node.operands()) is_analysed[cone.position(operand)] = true;
  }

  Analysis analysis(target);
  std::vector<Analysed> images;
  images.reserve(cone.size());
  const auto image_of = [&](Expr expr) {
    Analysed image = images[cone.position(expr)];
    image.value = image.value.negated_if(expr.negated());
    return image;
  };
  for (std::size_t i = 0; i < cone.size(); ++i) {
    const ir::Node node = source[cone.nodes()[i]];
    std::array<Analysed, 3> x;
    for (std::size_t k = 0; k < node.arity; ++k) x.at(k) = image_of(node.slots.at(k));
    const std::array operands{x[0].value, x[1].value, x[2].value};
    const Expr value = target.rebuild(node, std::span(operands).first(node.arity));
    images.push_back(!is_analysed[i]           ? analysis.input(value, input_variances[i])
                     : node.op == Op::add      ? analysis.sum(value, x[0], x[1])
                     : node.op == Op::multiply ? analysis.product(value, x[0], x[1])
                                               : analysis.quotient(value, x[0], x[1]));
  }

  const auto uncertain = [&](Expr root) { return Uncertain{image_of(root).value, image_of(root).variance}; };
  return {support::transformed(roots, uncertain),
          over(target, analysis.of_divisors(), std::sqrt(limits.residual), limits)};
}

ir::Program with_running_error(const ir::Program& source, std::span<const Expr> weights,
                               const ErrorLimits& limits) {
  ir::Program program = source.without_expressions();
  ir::Graph& graph = program.graph;
  const std::vector<Uncertain> inputs =
      support::transformed(weights, [](Expr weight) { return Uncertain{weight}; });
  const RunningErrors errors = running_errors(source.graph, source.results, inputs, limits, graph);
  Expr of_results;
  for (const auto& [value, variance] : errors.roots) {
    program.results.push_back(value);
    if (!value.is_zero()) of_results = graph.add(of_results, graph.divide(variance, graph.norm(value)));
  }
  program.error_estimates = {errors.error_estimate, over(graph, of_results, limits.residual, limits)};
  return program;
}

}  // namespace symsens::passes
