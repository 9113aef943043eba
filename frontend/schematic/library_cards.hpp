// The .model and .lib cards that LTspice adds to the end of a netlist.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "frontend/schematic/part_card.hpp"
#include "frontend/source/source_map.hpp"

namespace symsens::frontend::schematic {

class LibraryCards {
 public:
  /// Notes the models and the files that the part needs.
  void add(const PartCard& card, const Report& report);
  void write(GeneratedText& netlist) const;

 private:
  /// The first SYMBOL line for each letter.
  std::map<char, Text> first_uses_;
  std::vector<Field> files_;
  /// Each name with the file that it is written in, since the search starts there.
  std::set<std::pair<const support::SourceFile*, Text>> seen_;
};

}  // namespace symsens::frontend::schematic
