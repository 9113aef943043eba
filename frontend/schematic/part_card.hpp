// What a part becomes in the netlist, apart from its nodes. LTspice's rules for attributes are all here.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "frontend/schematic/sheet.hpp"

namespace symsens::frontend::schematic {

/// The text of an attribute, and the place for messages about it. For a default, that is the SYMBOL line.
struct Field {
  Text text;
  Text origin;
};

struct PartCard {
  enum class Kind : std::uint8_t {
    element,
    /// An instance of the sheet that has the name of the symbol.
    block,
    /// Joins its two pins, and has no card.
    jumper,
  };

  const Part* part = nullptr;
  const Symbol* symbol = nullptr;
  Kind kind = Kind::element;
  /// The first letter of the name, in lower case.
  char letter = 0;
  std::string name;
  /// What follows the nodes.
  std::vector<Field> fields;
  /// The files that need a .lib card. The origin is where the name is written, even if that is the symbol.
  std::vector<Field> libraries;
};

PartCard card_of(const Part& part, const Symbol& symbol, Report& report);

}  // namespace symsens::frontend::schematic
