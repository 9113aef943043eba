#include "passes/simplify/coefficients.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "ir/graph/cone.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;
using ir::Op;
using List = std::vector<Expr>;

/// The exponent of a power that can be written as a product.
std::optional<int> whole_exponent(const ir::Graph& graph, const ir::Node& node) {
  constexpr double largest = 64;
  if (node.op != Op::call || node.function != ir::Function::pow) return std::nullopt;
  const std::optional<double> exponent = graph.literal(node.slots[1]);
  if (!exponent || std::abs(*exponent) > largest || *exponent != std::floor(*exponent)) return std::nullopt;
  return static_cast<int>(*exponent);
}

List sum(ir::Graph& graph, List a, const List& b) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t i = 0; i < b.size(); ++i) a[i] = graph.add(a[i], b[i]);
  return a;
}

List convolution(ir::Graph& graph, const List& a, const List& b) {
  List product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k)
      product[i + k] = graph.multiply_add(a[i], b[k], product[i + k]);
  }
  return product;
}

[[noreturn]] void refuse(const ir::Node& node, const support::Span& where) {
  const std::string cause =
      node.op == Op::divide                                      ? "it divides by an expression in s"
      : node.op == Op::call && node.function == ir::Function::im ? "a value depends on the frequency itself"
      : node.op == Op::call ? fmt::format("s occurs within {}()", name_of(node.function))
                            : "s occurs within a condition";
  support::fail(
      where, "the result has no form in powers of s, because " + cause,
      "replace delays, lines and fractional powers by lumped models, or use 'eval' or --style sequence");
}

template <class Of>
List coefficients_of(ir::Graph& graph, const ir::Node& node, const Of& of, const support::Span& where) {
  if (node.op == Op::s) return {ir::zero, ir::one};
  List a = of(node.slots[0]);
  if (node.op == Op::add) return sum(graph, std::move(a), of(node.slots[1]));
  if (node.op == Op::multiply) return convolution(graph, a, of(node.slots[1]));
  if (node.op == Op::divide && !graph.traits(node.slots[1]).frequency_dependent) {
    for (Expr& coefficient : a) coefficient = graph.divide(coefficient, node.slots[1]);
    return a;
  }
  const int exponent = whole_exponent(graph, node).value_or(-1);
  if (exponent < 0) refuse(node, where);
  List power{ir::one};
  for (int i = 0; i < exponent; ++i) power = convolution(graph, power, a);
  return power;
}

// The lists of a Ratio are sorted, so that they can be treated as multisets.

List joined(const List& a, const List& b) {
  List all;
  std::ranges::merge(a, b, std::back_inserter(all));
  return all;
}

List without(const List& a, const List& b) {
  List rest;
  std::ranges::set_difference(a, b, std::back_inserter(rest));
  return rest;
}

Ratio times(const Ratio& a, const Ratio& b) {
  const List above = joined(a.above, b.above);
  const List below = joined(a.below, b.below);
  return {without(above, below), without(below, above)};
}

Ratio inverse(const Ratio& a) { return {a.below, a.above}; }

/// A sign is a factor of its own, so that x and -x cancel.
Ratio single(Expr expr) {
  if (expr.is_unit()) return {expr.negated() ? List{expr} : List{}, {}};
  return {expr.negated() ? joined({-ir::one}, {-expr}) : List{expr}, {}};
}

Ratio plus(ir::Graph& graph, const Ratio& a, const Ratio& b) {
  const List only_in_b = without(b.below, a.below);
  const Expr left = product_of(graph, joined(a.above, only_in_b));
  const Expr right = product_of(graph, joined(b.above, without(a.below, b.below)));
  return times(single(graph.add(left, right)), {{}, joined(a.below, only_in_b)});
}

}  // namespace

std::vector<Expr> coefficients_in_s(ir::Graph& graph, Expr root, const support::Span& where) {
  const ir::Cone cone(graph, std::span(&root, 1));
  std::vector<List> lists;
  const auto of = [&](Expr expr) {
    List list = lists[cone.position(expr)];
    for (Expr& coefficient : list) coefficient = coefficient.negated_if(expr.negated());
    return list;
  };
  for (const Expr expr : cone.nodes()) {
    const ir::Node node = graph[expr];
    lists.push_back(node.traits.frequency_dependent ? coefficients_of(graph, node, of, where) : List{expr});
  }
  List result = of(root);
  while (!result.empty() && result.back().is_zero()) result.pop_back();
  return result;
}

Ratio clear_divisions(ir::Graph& graph, Expr root) {
  const ir::Cone cone(graph, std::span(&root, 1));
  std::vector<Ratio> ratios;
  const auto of = [&](Expr expr) {
    return times(ratios[cone.position(expr)], single(ir::one.negated_if(expr.negated())));
  };
  for (const Expr expr : cone.nodes()) {
    const ir::Node node = graph[expr];
    const Expr a = node.slots[0];
    const Expr b = node.slots[1];
    Ratio ratio;
    if (node.op == Op::add) {
      ratio = plus(graph, of(a), of(b));
    } else if (node.op == Op::multiply || node.op == Op::divide) {
      ratio = times(of(a), node.op == Op::divide ? inverse(of(b)) : of(b));
    } else if (const std::optional<int> exponent = whole_exponent(graph, node)) {
      for (int i = 0; i < std::abs(*exponent); ++i)
        ratio = times(ratio, *exponent < 0 ? inverse(of(a)) : of(a));
    } else {
      ratio = single(expr);
    }
    ratios.push_back(std::move(ratio));
  }
  return of(root);
}

Expr product_of(ir::Graph& graph, std::span<const Expr> factors) {
  Expr product = ir::one;
  for (const Expr factor : factors) product = graph.multiply(product, factor);
  return product;
}

}  // namespace symsens::passes
