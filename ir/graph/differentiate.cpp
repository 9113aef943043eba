#include "ir/graph/differentiate.hpp"

#include <stdexcept>

#include "ir/graph/cone.hpp"
#include "support/ranges.hpp"

namespace symsens::ir {
namespace {

/// d f(x, y) / dx, or / dy, where `value` is f(x, y).
Expr slope(Graph& g, Expr value, std::size_t argument) {
  const Node node = g[value];
  const Expr x = node.slots[0];
  const Expr y = node.slots[1];
  const auto one_plus_square = [&](Expr z, bool minus) {
    return g.multiply_add(z.negated_if(minus), z, one);
  };
  switch (node.function) {
    case Function::sqrt: return g.divide(g.constant(0.5), value);
    case Function::exp: return value;
    case Function::log: return g.divide(one, x);
    case Function::sin: return g.call(Function::cos, x);
    case Function::cos: return -g.call(Function::sin, x);
    case Function::tan: return one_plus_square(value, false);
    case Function::asin: return g.divide(one, g.call(Function::sqrt, one_plus_square(x, true)));
    case Function::acos: return g.divide(-one, g.call(Function::sqrt, one_plus_square(x, true)));
    case Function::atan: return g.divide(one, one_plus_square(x, false));
    case Function::sinh: return g.call(Function::cosh, x);
    case Function::cosh: return g.call(Function::sinh, x);
    case Function::tanh: return one_plus_square(value, true);
    case Function::floor: return zero;
    case Function::im: return -imaginary_unit;
    case Function::pow:
      return argument == 0 ? g.multiply(y, g.call(Function::pow, x, g.subtract(y, one)))
                           : g.multiply(value, g.call(Function::log, x));
    case Function::atan2: break;
  }
  return g.divide(argument == 0 ? y : -x, g.multiply_add(x, x, g.multiply(y, y)));
}

/// factor * d value / d operand. The switch has no default, so a new operation must be given a rule.
Expr chain(Graph& g, Expr value, std::size_t operand, Expr factor) {
  const Node node = g[value];
  switch (node.op) {
    case Op::add: return factor;
    case Op::multiply: return g.multiply(factor, node.slots[1 - operand]);
    case Op::divide: {
      const Expr quotient = g.divide(factor, node.slots[1]);
      return operand == 0 ? quotient : -g.multiply(quotient, value);
    }
    case Op::call: return g.multiply(factor, slope(g, value, operand));
    case Op::select:
      return g.select(node.slots[0], operand == 1 ? factor : zero, operand == 2 ? factor : zero);
    case Op::norm:
      if (g.traits(node.slots[0]).complex)
        throw std::logic_error("the norm of a complex value has no derivative");
      return g.multiply(factor, g.add(node.slots[0], node.slots[0]));
    case Op::peak: throw std::logic_error("peak has no derivative; put a scale factor under stop_gradient");
    case Op::less:
    case Op::stop_gradient:
    case Op::constant:
    case Op::imaginary:
    case Op::s:
    case Op::parameter:
    case Op::marker: break;
  }
  return zero;
}

/// By position in the cone: whether a node depends on any of the variables.
std::vector<bool> dependents(const Graph& graph, const Cone& cone, std::span<const Expr> variables) {
  std::vector<bool> depends(cone.size());
  for (const Expr variable : variables) {
    if (cone.contains(variable)) depends[cone.position(variable)] = true;
  }
  for (std::size_t i = 0; i < cone.size(); ++i) {
    const Node node = graph[cone.nodes()[i]];
    if (node.op == Op::less || node.op == Op::stop_gradient) continue;
    for (const Expr operand : node.operands()) depends[i] = depends[i] || depends[cone.position(operand)];
  }
  return depends;
}

}  // namespace

std::vector<Expr> gradient(Graph& graph, Expr root, std::span<const Expr> variables) {
  return gradient(graph, std::array{Seed{root, one}}, variables);
}

std::vector<Expr> gradient(Graph& graph, std::span<const Seed> seeds, std::span<const Expr> variables) {
  const Cone cone(graph, support::transformed(seeds, &Seed::root));
  const std::vector<bool> depends = dependents(graph, cone, variables);
  std::vector<Expr> adjoints(cone.size());
  for (const auto& [root, weight] : seeds) {
    const std::size_t at = cone.position(root);
    if (depends[at]) adjoints[at] = graph.add(adjoints[at], weight.negated_if(root.negated()));
  }
  for (std::size_t i = cone.size(); i-- > 0;) {
    if (adjoints[i].is_zero()) continue;
    const Node node = graph[cone.nodes()[i]];
    for (std::size_t k = 0; k < node.arity; ++k) {
      const std::size_t at = cone.position(node.slots[k]);
      if (!depends[at]) continue;
      const Expr share = chain(graph, cone.nodes()[i], k, adjoints[i]);
      adjoints[at] = graph.add(adjoints[at], share.negated_if(node.slots[k].negated()));
    }
  }
  std::vector<Expr> derivatives;
  derivatives.reserve(variables.size());
  for (const Expr variable : variables) {
    derivatives.push_back(cone.contains(variable) ? adjoints[cone.position(variable)] : zero);
  }
  return derivatives;
}

std::vector<Expr> derivatives_along(Graph& graph, std::span<const Expr> roots,
                                    std::span<const Tangent> direction) {
  const Cone cone(graph, roots);
  std::vector<Expr> rates(cone.size());
  const auto rate_of = [&](Expr expr) { return rates[cone.position(expr)].negated_if(expr.negated()); };
  for (const auto& [leaf, rate] : direction) {
    if (cone.contains(leaf)) rates[cone.position(leaf)] = rate;
  }
  const std::vector<bool> depends = dependents(graph, cone, support::transformed(direction, &Tangent::leaf));
  // A comparison is constant, so what only a comparison or a scale factor uses needs no derivative.
  std::vector<bool> is_needed(cone.size());
  for (const Expr root : roots) is_needed[cone.position(root)] = true;
  for (std::size_t i = cone.size(); i-- > 0;) {
    const Node node = graph[cone.nodes()[i]];
    if (!is_needed[i] || !depends[i]) continue;
    for (const Expr operand : node.operands().subspan(node.op == Op::select ? 1 : 0))
      is_needed[cone.position(operand)] = true;
  }
  for (std::size_t i = 0; i < cone.size(); ++i) {
    const Expr value = cone.nodes()[i];
    const Node node = graph[value];
    if (!is_needed[i] || !depends[i]) continue;
    if (node.op == Op::select) {
      rates[i] = graph.select(node.slots[0], rate_of(node.slots[1]), rate_of(node.slots[2]));
    } else if (node.op == Op::divide) {
      // All directions share the reciprocal.
      const Expr above = graph.multiply_add(-value, rate_of(node.slots[1]), rate_of(node.slots[0]));
      rates[i] = graph.multiply(above, graph.divide(one, node.slots[1]));
    } else {
      for (std::size_t k = 0; k < node.arity; ++k) {
        if (const Expr rate = rate_of(node.slots[k]); !rate.is_zero())
          rates[i] = graph.add(rates[i], chain(graph, value, k, rate));
      }
    }
  }
  return support::transformed(roots, rate_of);
}

std::vector<Expr> reverse_mode(Graph& graph, const ResultList& list, std::span<const Expr> quantities,
                               std::span<const Expr> variables) {
  std::vector<Expr> results(list.size());
  for (std::size_t k = 0; k < quantities.size(); ++k) {
    results[list.position(k)] = quantities[k];
    if (list.order() == 0) continue;
    const std::vector<Expr> jacobian = gradient(graph, quantities[k], variables);
    for (std::size_t p = 0; p < variables.size(); ++p) {
      results[list.position(k, p)] = jacobian[p];
      if (list.order() == 1) continue;
      const std::vector<Expr> row = gradient(graph, jacobian[p], variables.subspan(p));
      for (std::size_t i = 0; i < row.size(); ++i) results[list.position(k, p, p + i)] = row[i];
    }
  }
  return results;
}

}  // namespace symsens::ir
