#include "frontend/schematic/nets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/words.hpp"
#include "frontend/schematic/names.hpp"
#include "support/ranges.hpp"

namespace symsens::frontend::schematic {
namespace {

constexpr const char* ground = "0";

Point place(const PartCard& card, const Pin& pin) { return card.part->placement(pin.at); }

Connectivity connect(const Sheet& sheet, std::span<const PartCard> cards) {
  std::vector<Point> points = support::transformed(sheet.labels, &Label::at);
  for (const PartCard& card : cards) {
    for (const Pin& pin : card.symbol->pins) points.push_back(place(card, pin));
  }
  Connectivity connectivity(sheet.wires, std::move(points), start_of(*sheet.file));
  for (const PartCard& card : cards) {
    if (card.kind == PartCard::Kind::jumper)
      connectivity.join(place(card, card.symbol->pins[0]), place(card, card.symbol->pins[1]));
  }
  return connectivity;
}

}  // namespace

Nets::Nets(const Sheet& sheet, std::span<const PartCard> cards, std::span<const Pin> ports, Report& report)
    : report_(&report), connectivity_(connect(sheet, cards)), nets_(connectivity_.size()) {
  const std::vector<Label> labels = join_labels(sheet);
  for (const PartCard& card : cards) {
    for (const Pin& pin : card.symbol->pins) ++net_at(place(card, pin)).pins;
  }
  name_by_labels(labels, ports);
  // LTspice numbers the other nets in the order of their first wires.
  for (const Wire& wire : sheet.wires) {
    Net& net = net_at(wire.from);
    if (net.name.empty()) net.name = numbered("N", 3);
  }
}

std::vector<Label> Nets::join_labels(const Sheet& sheet) {
  std::vector<Label> distinct;
  std::map<std::string, Point> first;
  for (const Label& label : sheet.labels) {
    const auto [entry, is_new] = first.emplace(support::fold_case(label.name), label.at);
    connectivity_.join(entry->second, label.at);
    if (is_new) distinct.push_back(label);
  }
  return distinct;
}

void Nets::name_by_labels(std::span<const Label> labels, std::span<const Pin> ports) {
  std::set<std::string> port_names;
  for (const Pin& port : ports) port_names.insert(support::fold_case(port.name));
  const auto means_ground = [&](const Label& label) {
    const std::string name = support::fold_case(label.name);
    return name == ground || (is_ground(name) && !port_names.contains(name));
  };
  // A label that is valid in a netlist keeps its name, so those names are reserved first.
  for (const Label& label : labels) {
    report_->attempt([&] { refuse_bus(label.name); });
    if (as_word(label.name) == label.name) taken_.reserve(label.name);
    if (means_ground(label)) net_at(label.at).name = ground;
  }
  for (const Label& label : labels) {
    if (means_ground(label)) continue;
    const std::string& node = labelled_[support::fold_case(label.name)] = node_for(label.name);
    Net& net = net_at(label.at);
    if (net.name.empty()) {
      net.name = node;
    } else {
      ties_.push_back({label.name, node, net.name});
    }
  }
}

std::string Nets::node_for(Text label) {
  std::string word = as_word(label);
  if (word == label) return word;
  std::string node = taken_.take(word);
  report_->note(report_->locate(label), fmt::format("in the netlist, this net is named '{}'", node));
  return node;
}

std::string Nets::numbered(const std::string& prefix, int digits) {
  for (;;) {
    std::string name = fmt::format("{}{:0{}}", prefix, ++counters_[prefix], digits);
    if (!taken_.reserve(name)) continue;
    numbered_.insert(support::fold_case(name));
    return name;
  }
}

bool Nets::is_open(Point pin) {
  const Net& net = net_at(pin);
  return net.name.empty() && net.pins == 1;
}

std::string Nets::node_at(Point pin) {
  Net& net = net_at(pin);
  if (net.name.empty()) net.name = is_open(pin) ? open_node() : numbered("P", 3);
  return net.name;
}

std::vector<std::string> Nets::nodes_of(const PartCard& card) {
  // An A device has eight nodes. The last is its common node, and the unused ones are connected to it.
  constexpr std::size_t special_function_nodes = 8;
  const bool has_common = card.letter == 'a';
  std::vector<std::string> nodes(
      std::max(card.symbol->node_count(), has_common ? special_function_nodes : 0));
  for (const Pin& pin : card.symbol->pins) {
    if (!has_common || !is_open(place(card, pin))) nodes[pin.order - 1] = node_at(place(card, pin));
  }
  if (has_common && nodes.back().empty()) nodes.back() = ground;
  for (std::string& node : nodes) {
    if (node.empty()) node = has_common ? nodes.back() : open_node();
  }
  // The substrate of a bipolar transistor, and the bulk of a MOSFET.
  if (nodes.size() == 3 && card.letter == 'q') nodes.emplace_back(ground);
  if (nodes.size() == 3 && card.letter == 'm') nodes.push_back(std::string(nodes.back()));
  return nodes;
}

std::vector<std::string> Nets::nodes_of_ports(const Symbol& symbol) {
  std::vector<std::string> nodes(symbol.node_count());
  for (const Pin& pin : symbol.pins) {
    refuse_bus(pin.name);
    if (const auto found = labelled_.find(support::fold_case(pin.name)); found != labelled_.end()) {
      nodes[pin.order - 1] = found->second;
    } else {
      report_->warn(report_->locate(pin.name.empty() ? start_of(*symbol.file) : pin.name),
                    fmt::format("the pin '{}' is not connected to a net inside the block", pin.name),
                    "give a net in the block's sheet a label with the name of the pin, other than 0");
    }
  }
  for (std::string& node : nodes) {
    if (node.empty()) node = open_node();
  }
  return nodes;
}

void Nets::warn_of_numbered_nets(Text text, Text origin) const {
  const bool is_copy = text.data() == origin.data();
  text = text.substr(0, text.find(';'));
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of(" \t,()=", start), text.size());
    const Text word = text.substr(start, end - start);
    if (!numbered_.contains(support::fold_case(word))) continue;
    report_->warn(
        report_->locate(is_copy ? word : origin),
        fmt::format("'{}' is the automatic name of a net, and LTspice may give it to another net", word),
        "put a label on the net, and use the name of the label here");
  }
}

}  // namespace symsens::frontend::schematic
