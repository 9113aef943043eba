// Interpreters of graphs.
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "ir/graph/cone.hpp"
#include "ir/graph/graph.hpp"

namespace symsens::ir {

/// Evaluates the roots over any field. `other(node, operands)` gives the value of every node that is not a
/// sum, product or quotient.
template <class Number, class Other>
std::vector<Number> evaluate_over(const Graph& graph, const Cone& cone, std::span<const Expr> roots,
                                  Other&& other) {
  std::vector<Number> values;
  values.reserve(cone.size());
  const auto value_of = [&](Expr expr) -> Number {
    const Number& value = values[cone.position(expr)];
    return expr.negated() ? Number(-value) : value;
  };
  std::vector<Number> operands;
  for (const Expr expr : cone.nodes()) {
    const Node node = graph[expr];
    switch (node.op) {
      case Op::add: values.push_back(value_of(node.slots[0]) + value_of(node.slots[1])); break;
      case Op::multiply: values.push_back(value_of(node.slots[0]) * value_of(node.slots[1])); break;
      case Op::divide: values.push_back(value_of(node.slots[0]) / value_of(node.slots[1])); break;
      default:
        operands.clear();
        for (const Expr operand : node.operands()) operands.push_back(value_of(operand));
        values.push_back(other(node, std::span<const Number>(operands)));
    }
  }
  std::vector<Number> results;
  results.reserve(roots.size());
  for (const Expr root : roots) results.push_back(value_of(root));
  return results;
}

template <class Number, class Other>
std::vector<Number> evaluate_over(const Graph& graph, std::span<const Expr> roots, Other&& other) {
  return evaluate_over<Number>(graph, Cone(graph, roots), roots, std::forward<Other>(other));
}

/// Evaluates the roots in double precision. `parameters` is indexed by ParameterId; markers count as 1.
std::vector<std::complex<double>> evaluate(const Graph& graph, std::span<const Expr> roots,
                                           std::span<const double> parameters, std::complex<double> s);

/// The same with the roots' cone, for a caller that evaluates them at several points.
std::vector<std::complex<double>> evaluate(const Graph& graph, const Cone& cone, std::span<const Expr> roots,
                                           std::span<const double> parameters, std::complex<double> s);

std::complex<double> evaluate(const Graph& graph, Expr root, std::span<const double> parameters = {},
                              std::complex<double> s = {});

/// The value of one real node, given its operands. NaN for a leaf that is not a constant, and for the
/// operations that only kernels have.
double real_value(const Node& node, std::span<const double> operands);

/// The value of `s` at a frequency.
std::complex<double> s_at(double hertz);

}  // namespace symsens::ir
