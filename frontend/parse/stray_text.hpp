// Recognises damaged text between the definitions of a library, such as a comment that has lost its asterisk.
// An .include would make elements of such lines.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "frontend/parse/definitions.hpp"
#include "frontend/parse/lookup.hpp"

namespace symsens::frontend {

class StrayText {
 public:
  /// The lookup and the definitions are those of the top level. All must outlive this object.
  StrayText(const Deck& deck, const Lookup& lookup, const Definitions& top)
      : deck_(&deck), lookup_(&lookup), top_(&top) {}

  /// Whether a top-level card is text: it is in a library, it is no valid element, and it has no node of the
  /// circuit. `element` is null if the card has an error.
  bool contains(Text card, const Element* element);

 private:
  bool is_prose(const Element& element) const;
  const std::set<std::string>& circuit_names();

  const Deck* deck_;
  const Lookup* lookup_;
  const Definitions* top_;
  /// The nodes and names of the valid top-level elements, in lower case.
  std::optional<std::set<std::string>> names_;
};

}  // namespace symsens::frontend
