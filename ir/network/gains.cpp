#include "ir/network/gains.hpp"

#include "ir/graph/cone.hpp"
#include "support/ranges.hpp"

namespace symsens::ir {

std::vector<bool> parameters_in_gains(const Network& network) {
  std::vector<Expr> gains;
  for (const Branch& branch : network.branches) {
    for (const Term& term : branch.terms) gains.push_back(term.gain);
  }
  std::vector<bool> is_used(network.parameters.size());
  for (const Cone cone(network.graph, gains); const Expr expr : cone.nodes()) {
    if (const Node node = network.graph[expr]; node.op == Op::parameter) is_used[node.leaf_index()] = true;
  }
  return is_used;
}

std::vector<double> nominal_values(const Network& network) {
  return support::transformed(network.parameters, [](const Parameter& p) { return p.nominal.value_or(0); });
}

}  // namespace symsens::ir
