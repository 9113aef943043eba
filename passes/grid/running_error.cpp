#include "passes/grid/running_error.hpp"

#include <map>
#include <set>

#include "ir/graph/cone.hpp"

namespace symsens::passes {

using ir::Expr;
using ir::Op;

RunningErrors running_errors(ir::Graph& graph, std::span<const Expr> roots, std::span<const Bounded> inputs) {
  std::map<Expr, Expr> given;
  for (const Bounded& input : inputs) given.emplace(input.value.without_sign(), input.absolute_sum);
  const ir::Cone cone(graph, roots);
  std::vector<Expr> sums;
  const auto sum_of = [&](Expr expr) { return sums[cone.position(expr)]; };
  const auto size_of = [&](Expr expr) { return expr.is_unit() ? ir::one : graph.peak(ir::zero, expr); };
  RunningErrors errors;
  std::set<Expr> divisors;
  for (const Expr expr : cone.nodes()) {
    const ir::Node node = graph[expr];
    const Expr a = node.slots[0];
    const Expr b = node.slots[1];
    if (const auto input = given.find(expr); input != given.end()) {
      sums.push_back(input->second);
    } else if (node.op == Op::add) {
      sums.push_back(graph.add(sum_of(a), sum_of(b)));
    } else if (node.op == Op::multiply) {
      // The product of the two errors matters if both operands have lost all their digits.
      const Expr reach = graph.multiply_add(sum_of(a), graph.constant(unit_roundoff), size_of(a));
      sums.push_back(graph.multiply_add(reach, sum_of(b), graph.multiply(sum_of(a), size_of(b))));
    } else if (node.op == Op::divide) {
      sums.push_back(graph.divide(graph.multiply_add(size_of(expr), sum_of(b), sum_of(a)), size_of(b)));
      if (graph[b].arity > 0 && divisors.insert(b).second) errors.divisors.push_back({b, sum_of(b)});
    } else {
      sums.push_back(size_of(expr));
    }
  }
  errors.roots = support::transformed(roots, [&](Expr root) { return Bounded{root, sum_of(root)}; });
  return errors;
}

}  // namespace symsens::passes
