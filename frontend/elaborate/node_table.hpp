// Gives each node its number at its first mention, and decides which names mean ground.
#pragma once

#include <span>
#include <unordered_set>

#include "frontend/expr/parameters.hpp"

namespace symsens::frontend {

class NodeTable {
 public:
  /// All arguments must outlive the table.
  NodeTable(const Deck& deck, const Subcircuit& top, ir::Network& network, Report& report);

  /// The node of this name in an instance of `subcircuit` whose ports are connected to `ports`.
  ir::NodeId find(Text name, const Subcircuit& subcircuit, std::span<const ir::NodeId> ports,
                  const Parameters& scope);

 private:
  bool means_ground(const std::string& folded) const;
  ir::NodeId port_named_like_ground(Text name, const std::string& folded, ir::NodeId outside,
                                    const Subcircuit& subcircuit);

  Dialect dialect_;
  /// Whether the dialect has only node 0 as ground, and the circuit uses that node.
  bool has_only_zero_ = false;
  bool replaces_ground_;
  ir::Network* network_;
  Report* report_;
  std::unordered_set<std::string> globals_;
  Index numbers_;
  /// Those whose port has been reported.
  std::unordered_set<const Subcircuit*> reported_;
};

}  // namespace symsens::frontend
