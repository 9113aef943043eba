// Mutual inductances.

#include <fmt/core.h>

#include <cmath>

#include "frontend/elaborate/branches.hpp"

namespace symsens::frontend {

using ir::Quantity;

void BranchBuilder::add_coupling(const Part& part) {
  // Couplings may share a name, and each has its own parameter.
  const Value k = value({part.element, part.nodes, coupling_names_.take(part.name)});
  if (k.nominal && std::abs(*k.nominal) > 1) {
    throw Fault(part.element->name, fmt::format("{} has a coupling coefficient of {}", part.name, *k.nominal),
                "the coefficient must be between -1 and 1");
  }
  if (const ir::Node node = network_->graph[k.expr]; node.op == ir::Op::parameter)
    network_->parameters[node.leaf_index()].is_coupling = true;
  links_.push_back({part.element, parameters_->qualified(""), k});
}

void BranchBuilder::couple(const Link& link, Names& names) {
  constexpr std::size_t max_inductors = 100;
  const Text where = link.element->name;
  if (link.element->references.size() > max_inductors)
    throw Fault(where, fmt::format("{} couples more than {} inductors", where, max_inductors));
  std::vector<const Inductor*> coupled;
  for (const Text name : link.element->references) {
    const auto found = inductors_.find(names.branch(link.prefix + std::string(name), name).index());
    if (found == inductors_.end()) throw Fault(name, fmt::format("'{}' is not an inductor", name));
    Inductor& inductor = found->second;
    if (inductor.is_variable) {
      throw Fault(name, fmt::format("'{}' has no fixed inductance, so it cannot be coupled", name),
                  "put the nonlinear inductor in parallel with a winding of an ideal transformer");
    }
    inductor.lossless = {};
    for (const Inductor* other : coupled) {
      if (other == &inductor) throw Fault(where, fmt::format("{} couples an inductor to itself", where));
      const Value product = math_.multiply(inductor.inductance, other->inductance);
      const Value mutual = math_.multiply(link.gain, math_.call(ir::Function::sqrt, product));
      if (mutual.nominal && !std::isfinite(*mutual.nominal)) {
        throw Fault(where, fmt::format("the mutual inductance of {} is not a finite real number", where),
                    "coupled inductances must have the same sign");
      }
      if (link.gain.nominal)
        couplings_.push_back({other->branch, inductor.branch, *link.gain.nominal, where});
      network_->branches[other->branch.index()].terms.push_back(
          {times_s(mutual), Quantity::current(inductor.branch)});
      network_->branches[inductor.branch.index()].terms.push_back(
          {times_s(mutual), Quantity::current(other->branch)});
    }
    coupled.push_back(&inductor);
  }
}

}  // namespace symsens::frontend
