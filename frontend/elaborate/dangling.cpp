#include "frontend/elaborate/dangling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/schematic/names.hpp"

namespace symsens::frontend {
namespace {

/// Each warning costs a search of all node names for a similar name.
constexpr std::size_t max_warnings = 3;

/// Records which elements are connected to each node.
class Contacts {
 public:
  explicit Contacts(std::size_t nodes) : first_(nodes), is_exempt_(nodes) {}

  void touch(ir::NodeId node, Text element) {
    Text& first = first_[node.index()];
    if (first.empty()) first = element;
    if (first != element) exempt(node);
  }

  void touch(const ir::Quantity& quantity, Text element) {
    if (quantity.kind != ir::Quantity::Kind::voltage) return;
    touch(quantity.plus, element);
    touch(quantity.minus, element);
  }

  void exempt(ir::NodeId node) { is_exempt_[node.index()] = true; }
  /// Empty unless exactly one element is connected to the node, and the node is not exempt.
  Text only_element(std::size_t node) const { return is_exempt_[node] ? Text() : first_[node]; }

 private:
  std::vector<Text> first_;
  std::vector<bool> is_exempt_;
};

bool is_driven(const ir::Branch& branch, ir::BranchId id) {
  const auto is_external_control = [&](const ir::Term& term) {
    return term.of.kind != ir::Quantity::Kind::unity && term.of != ir::Quantity::current(id) &&
           term.of != ir::Quantity::voltage(branch.plus, branch.minus);
  };
  return branch.law == ir::Law::norator || std::ranges::any_of(branch.terms, is_external_control);
}

Contacts contacts_of(const ir::Network& network, const ir::LargeSignal& large_signal) {
  Contacts contacts(network.nodes.size());
  const auto exempt = [&](const auto& pair) {
    contacts.exempt(pair.plus);
    contacts.exempt(pair.minus);
  };
  for (std::size_t i = 0; i < network.branches.size(); ++i) {
    const ir::Branch& branch = network.branches[i];
    contacts.touch(ir::Quantity::voltage(branch.plus, branch.minus), branch.name);
    for (const ir::Term& term : branch.terms) contacts.touch(term.of, branch.name);
    if (is_driven(branch, ir::BranchId(i)) || schematic::is_tie(branch.name)) exempt(branch);
  }
  for (const ir::Device& device : large_signal.devices) {
    for (const ir::NodeId node : device.nodes) contacts.touch(node, device.name);
  }
  for (const ir::Behaviour& behaviour : large_signal.behaviours) {
    exempt(network[behaviour.branch]);
    for (const ir::Quantity& control : behaviour.controls)
      contacts.touch(control, network[behaviour.branch].name);
  }
  for (const ir::Output& output : network.outputs) {
    if (output.quantity.kind == ir::Quantity::Kind::voltage) exempt(output.quantity);
  }
  return contacts;
}

std::string remedy_for(const ir::CircuitNode& node, const ir::Network& network) {
  std::vector<std::string> others;
  for (const ir::CircuitNode& other : network.nodes) {
    if (&other != &node && !other.is_internal) others.push_back(other.name);
  }
  return support::suggest(node.name, others);
}

}  // namespace

void warn_of_dangling_nodes(const ir::Network& network, const ir::LargeSignal& large_signal,
                            std::span<const ir::NodeId> unused_pins, Report& report) {
  // A circuit without a source is a network whose terminals the command names, so open nodes are normal.
  if (std::ranges::none_of(network.branches, &ir::Branch::is_source)) return;
  Contacts contacts = contacts_of(network, large_signal);
  for (const ir::NodeId pin : unused_pins) contacts.exempt(pin);
  // A vendor's model has the open nodes that its author wanted.
  std::set<Text> models;
  for (const ir::IncludedModel& model : network.included_models) models.insert(model.instance);
  const auto is_in_model = [&](Text name) {
    for (std::size_t dot = name.find('.'); dot != Text::npos; dot = name.find('.', dot + 1)) {
      if (models.contains(name.substr(0, dot))) return true;
    }
    return false;
  };
  std::size_t count = 0;
  for (std::size_t i = 1; i < network.nodes.size(); ++i) {
    const ir::CircuitNode& node = network.nodes[i];
    const Text element = contacts.only_element(i);
    if (element.empty() || node.is_internal || is_in_model(node.name) || ++count > max_warnings) continue;
    report.warn(node.where,
                fmt::format("node '{}' is dangling: only {} is connected to it", node.name, element),
                remedy_for(node, network));
  }
  if (count > max_warnings) report.note(network.where, fmt::format("{} nodes are dangling in total", count));
}

}  // namespace symsens::frontend
