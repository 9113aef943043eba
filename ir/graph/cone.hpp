// The cone of some expressions: the nodes that they depend on. Every traversal of a graph is a loop over a
// cone, so it needs no recursion and visits no unrelated node.
#pragma once

#include <span>
#include <vector>

#include "ir/graph/graph.hpp"

namespace symsens::ir {

class Cone {
 public:
  Cone(const Graph& graph, std::span<const Expr> roots);

  /// The nodes, without signs, operands before users.
  std::span<const Expr> nodes() const { return nodes_; }
  std::size_t size() const { return nodes_.size(); }
  /// The index of a node in nodes(). Use it as the index of any array with one entry for each node.
  std::size_t position(Expr expr) const {
    return expr.node() < dense_positions_.size() ? dense_positions_[expr.node()] : search(expr);
  }
  bool contains(Expr expr) const;

 private:
  std::size_t search(Expr expr) const;

  std::vector<Expr> nodes_;
  /// Positions by node number. Kept only if the cone is a large share of the graph.
  std::vector<std::uint32_t> dense_positions_;
};

/// How many additions, and how many other operations, it takes to compute the roots.
struct OperationCount {
  std::size_t sums = 0;
  std::size_t products = 0;

  std::size_t total() const { return sums + products; }
};

OperationCount count_operations(const Graph& graph, std::span<const Expr> roots);

}  // namespace symsens::ir
