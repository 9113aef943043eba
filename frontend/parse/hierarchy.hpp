// The subcircuits that a netlist uses, each parsed once. They determine the size of the flat circuit, so a
// recursive or oversized hierarchy is refused before it is expanded.
#pragma once

#include <vector>

#include "frontend/parse/cards/element.hpp"
#include "frontend/parse/deck.hpp"
#include "frontend/parse/definitions.hpp"
#include "frontend/parse/lookup.hpp"

namespace symsens::frontend {

struct Subcircuit : Definitions {
  Index ports;
  std::vector<Element> elements;
  /// Whether one of its own expressions has the name `m`.
  bool uses_m = false;
};

/// The value of an expression, with only the top-level definitions.
using TopLevelNumber = std::function<double(const Definitions& top, Text expression)>;

/// One entry for each of the deck's blocks; those that nothing uses are empty. `number` is for the names of
/// subcircuits and models that are expressions.
std::vector<Subcircuit> parse_hierarchy(const Deck& deck, const TopLevelNumber& number, Report& report);

}  // namespace symsens::frontend
