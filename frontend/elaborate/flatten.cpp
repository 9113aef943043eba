#include "frontend/elaborate/flatten.hpp"

#include "frontend/elaborate/node_table.hpp"
#include "frontend/schematic/names.hpp"

namespace symsens::frontend {
namespace {

struct Instance {
  const Subcircuit* subcircuit = nullptr;
  std::vector<ir::NodeId> ports;
  /// Whether this is an included model, or is inside one.
  bool is_in_model = false;
  std::size_t next = 0;
};

/// The subcircuit or the model was chosen with the top-level value of the expression.
void check_selection(const Selection& selection, Parameters& parameters) {
  if (selection.expression.empty() || parameters.number(selection.expression) == selection.number) return;
  throw Fault(selection.expression,
              "the name of a subcircuit or a model can depend only on top-level parameters");
}

}  // namespace

void flatten(const Deck& deck, std::span<const Subcircuit> subcircuits, ir::Network& network,
             Parameters& parameters, BranchBuilder& builder, Report& report) {
  NodeTable table(deck, subcircuits.front(), network, report);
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
    for (const Text name : element.nodes)
      nodes.push_back(table.find(name, *instance.subcircuit, instance.ports, parameters));
    // The sheet above may already join two labels of a block. A second short circuit would be singular.
    if (nodes.size() == 2 && nodes[0] == nodes[1] && schematic::is_tie(element.name)) continue;
    report.attempt([&] { check_selection(element.selection, parameters); });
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
