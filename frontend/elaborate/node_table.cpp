#include "frontend/elaborate/node_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/dialect_signs.hpp"

namespace symsens::frontend {

NodeTable::NodeTable(const Deck& deck, const Subcircuit& top, ir::Network& network, Report& report)
    : dialect_(deck.dialect), replaces_ground_(deck.replaces_ground), network_(&network), report_(&report) {
  for (const Text card : deck.globals) {
    Words words(card);
    words.take(".global");
    while (!words.at_end()) globals_.insert(support::fold_case(words.take_node()));
  }
  const auto has_zero = [](const Element& element) { return std::ranges::count(element.nodes, "0") > 0; };
  has_only_zero_ = (dialect_ == Dialect::pspice || dialect_ == Dialect::xyce) && !replaces_ground_ &&
                   std::ranges::any_of(top.elements, has_zero);
}

bool NodeTable::means_ground(const std::string& folded) const {
  if (folded == "ground") return dialect_ == Dialect::hspice || replaces_ground_;
  return has_only_zero_ ? folded == "0" : is_ground(folded);
}

/// Simulators that have GND as a name for ground also ground a port of that name.
ir::NodeId NodeTable::port_named_like_ground(Text name, const std::string& folded, ir::NodeId outside,
                                             const Subcircuit& subcircuit) {
  const bool is_grounded =
      dialect_ == Dialect::hspice || replaces_ground_ ||
      (folded == "gnd" && (dialect_ == Dialect::ltspice || dialect_ == Dialect::ngspice));
  const std::string& node = (*network_)[outside].name;
  if (!reported_.insert(&subcircuit).second) return is_grounded ? ir::ground : outside;
  if (is_grounded) {
    report_->warn(report_->locate(name),
                  fmt::format("as in {}, the port '{}' is ground, and is not connected to the node '{}'",
                              simulator_of(dialect_), name, node),
                  "rename the port to connect it");
  } else if (dialect_ == Dialect::automatic) {
    report_->warn(
        report_->locate(name),
        fmt::format(
            "the port '{}' is connected to the node '{}', but some simulators take this name for ground",
            name, node),
        "rename the port, or name the simulator with --dialect");
  }
  return is_grounded ? ir::ground : outside;
}

ir::NodeId NodeTable::find(Text name, const Subcircuit& subcircuit, std::span<const ir::NodeId> ports,
                           const Parameters& scope) {
  const std::string folded = support::fold_case(name);
  const bool is_named_like_ground = is_ground(folded) || folded == "ground";
  if (const auto port = subcircuit.ports.find(folded); port != subcircuit.ports.end()) {
    const ir::NodeId outside = ports[port->second];
    return is_named_like_ground && outside != ir::ground
               ? port_named_like_ground(name, folded, outside, subcircuit)
               : outside;
  }
  if (is_named_like_ground && means_ground(folded)) return ir::ground;
  const bool is_global = globals_.contains(folded) || folded.starts_with("$g_");
  std::string full_name = is_global ? std::string(name) : scope.qualified(name);
  const auto [entry, is_new] = numbers_.try_emplace(support::fold_case(full_name), network_->nodes.size());
  if (!is_new) return ir::NodeId(entry->second);
  network_->nodes.push_back({std::move(full_name), report_->locate(name)});
  if (is_named_like_ground && dialect_ == Dialect::automatic) {
    report_->warn(report_->locate(name),
                  fmt::format("'{}' is read as an ordinary node, but in HSPICE it is ground", name),
                  "write 0 for ground, rename the node, or name the simulator with --dialect");
  } else if (is_ground(folded)) {
    report_->note(report_->locate(name),
                  fmt::format("as in {}, '{}' is an ordinary node, and only node 0 is ground",
                              simulator_of(dialect_), name));
  }
  return ir::NodeId(entry->second);
}

}  // namespace symsens::frontend
