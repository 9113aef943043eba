// The nets of one sheet, and their names in the netlist.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "frontend/schematic/connectivity.hpp"
#include "frontend/schematic/part_card.hpp"
#include "support/unique_names.hpp"

namespace symsens::frontend::schematic {

/// A further label of a net.
struct Tie {
  Text label;
  std::string node;
  std::string net;
};

class Nets {
 public:
  /// `ports` are the pins of the sheet's own symbol. The top sheet has none.
  Nets(const Sheet& sheet, std::span<const PartCard> cards, std::span<const Pin> ports, Report& report);

  /// The nodes on the part's card, with those that its symbol does not show.
  std::vector<std::string> nodes_of(const PartCard& card);
  /// The nodes on the .subckt card of the sheet.
  std::vector<std::string> nodes_of_ports(const Symbol& symbol);
  const std::vector<Tie>& ties() const { return ties_; }

  /// Warns if the text uses a name such as N001, which may mean another net in LTspice.
  void warn_of_numbered_nets(Text text, Text origin) const;

 private:
  struct Net {
    std::string name;
    std::size_t pins = 0;
  };

  Net& net_at(Point point) { return nets_[connectivity_.net_at(point)]; }
  /// The first label of each name. Labels of the same name are joined.
  std::vector<Label> join_labels(const Sheet& sheet);
  void name_by_labels(std::span<const Label> labels, std::span<const Pin> ports);
  std::string node_for(Text label);
  /// Such as N001 for "N" and three digits.
  std::string numbered(const std::string& prefix, int digits);
  std::string open_node() { return numbered("NC_", 2); }
  std::string node_at(Point pin);
  bool is_open(Point pin);

  Report* report_;
  Connectivity connectivity_;
  std::vector<Net> nets_;
  std::vector<Tie> ties_;
  support::UniqueNames taken_{support::UniqueNames::Case::ignored,
                              support::UniqueNames::Suffix::serial_number};
  /// The node of each label, by the folded label.
  std::map<std::string, std::string> labelled_;
  /// The last number for each prefix, and the folded names that were generated.
  std::map<std::string, std::size_t> counters_;
  std::set<std::string> numbered_;
};

}  // namespace symsens::frontend::schematic
