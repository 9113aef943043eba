#include "frontend/elaborate/flatten.hpp"

#include <unordered_set>

#include "frontend/parse/words.hpp"

namespace symsens::frontend {
namespace {

struct Instance {
  const Subcircuit* subcircuit = nullptr;
  std::vector<ir::NodeId> ports;
  /// Whether this is an included model, or is inside one.
  bool is_in_model = false;
  std::size_t next = 0;
};

/// Gives each node its number at its first mention.
class NodeTable {
 public:
  NodeTable(const Deck& deck, ir::Network& network, Report& report) : network_(&network), report_(&report) {
    for (const Text card : deck.globals) {
      Words words(card);
      words.take(".global");
      while (!words.at_end()) globals_.insert(support::fold_case(words.take_node()));
    }
  }

  ir::NodeId find(Text name, const Instance& instance, const Parameters& scope) {
    const std::string folded = support::fold_case(name);
    const Index& ports = instance.subcircuit->ports;
    if (const auto port = ports.find(folded); port != ports.end()) return instance.ports[port->second];
    if (is_ground(folded)) return ir::ground;
    const bool is_global = globals_.contains(folded) || folded.starts_with("$g_");
    std::string full_name = is_global ? std::string(name) : scope.qualified(name);
    const auto [entry, is_new] = numbers_.try_emplace(support::fold_case(full_name), network_->nodes.size());
    if (is_new) network_->nodes.push_back({std::move(full_name), report_->locate(name)});
    return ir::NodeId(entry->second);
  }

 private:
  ir::Network* network_;
  Report* report_;
  std::unordered_set<std::string> globals_;
  Index numbers_;
};

}  // namespace

void flatten(const Deck& deck, std::span<const Subcircuit> subcircuits, ir::Network& network,
             Parameters& parameters, BranchBuilder& builder, Report& report) {
  NodeTable table(deck, network, report);
  std::vector<Instance> path{{&subcircuits.front()}};
  std::vector<ir::NodeId> nodes;
  while (!path.empty()) {
    Instance& instance = path.back();
    if (instance.next == instance.subcircuit->elements.size()) {
      path.pop_back();
      if (!path.empty()) parameters.leave();
      continue;
    }
    const Element& element = instance.subcircuit->elements[instance.next++];
    nodes.clear();
    for (const Text name : element.nodes) nodes.push_back(table.find(name, instance, parameters));
    if (element.kind == Kind::instance) {
      const Block& block = deck.blocks[element.subcircuit];
      if (block.is_included && !instance.is_in_model)
        network.included_models.push_back({parameters.qualified(element.name), std::string(block.name)});
      parameters.enter(element, subcircuits[element.subcircuit]);
      path.push_back({&subcircuits[element.subcircuit], nodes, instance.is_in_model || block.is_included});
    } else {
      report.attempt([&] { builder.add(element, nodes); });
    }
  }
}

}  // namespace symsens::frontend
