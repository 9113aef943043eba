#include "ir/graph/cone.hpp"

#include <algorithm>
#include <queue>
#include "support/tuning.hpp"

namespace symsens::ir {
namespace {

/// In descending order. Returns nothing as soon as the cone turns out to be dense.
std::vector<Expr> collect_sparse(const Graph& graph, std::span<const Expr> roots) {
  std::vector<Expr> found;
  std::priority_queue<Expr> pending;
  for (const Expr root : roots) pending.push(root.without_sign());
  while (!pending.empty()) {
    const Expr next = pending.top();
    pending.pop();
    if (!found.empty() && found.back() == next) continue;
    if ((found.size() + pending.size()) * tuning::graph::dense_cone_divisor > graph.size()) return {};
    found.push_back(next);
    const Node node = graph[next];
    for (const Expr operand : node.operands()) pending.push(operand.without_sign());
  }
  return found;
}

}  // namespace

Cone::Cone(const Graph& graph, std::span<const Expr> roots) : nodes_(collect_sparse(graph, roots)) {
  std::ranges::reverse(nodes_);
  if (!nodes_.empty() || roots.empty()) return;
  // The positions first serve as flags of the nodes that are needed.
  dense_positions_.resize(std::ranges::max(roots).node() + 1);
  for (const Expr root : roots) dense_positions_[root.node()] = 1;
  std::size_t count = 0;
  for (std::size_t i = dense_positions_.size(); i-- > 0;) {
    if (dense_positions_[i] == 0) continue;
    ++count;
    const Node node = graph[Expr::of_node(i)];
    for (const Expr operand : node.operands()) dense_positions_[operand.node()] = 1;
  }
  nodes_.reserve(count);
  for (std::size_t i = 0; i < dense_positions_.size(); ++i) {
    if (dense_positions_[i] == 0) continue;
    dense_positions_[i] = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back(Expr::of_node(i));
  }
}

std::size_t Cone::search(Expr expr) const {
  return std::ranges::lower_bound(nodes_, expr.without_sign()) - nodes_.begin();
}

bool Cone::contains(Expr expr) const {
  const std::size_t at = position(expr);
  return at < nodes_.size() && nodes_[at] == expr.without_sign();
}

OperationCount count_operations(const Graph& graph, std::span<const Expr> roots) {
  OperationCount count;
  const Cone cone(graph, roots);
  for (const Expr expr : cone.nodes()) {
    const Node node = graph[expr];
    if (node.arity > 0) ++(node.op == Op::add ? count.sums : count.products);
  }
  return count;
}

}  // namespace symsens::ir
