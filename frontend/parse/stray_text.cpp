#include "frontend/parse/stray_text.hpp"

#include "frontend/source/cards.hpp"

namespace symsens::frontend {

/// "Copyright 2001 Acme Corporation" is a capacitor whose value is a symbol.
bool StrayText::is_prose(const Element& element) const {
  const std::vector<Step>& value = element.value.steps;
  const bool is_symbol =
      value.empty() || (is_identifier(element.value.text) &&
                        !top_->parameter_index.contains(support::fold_case(element.value.text)));
  return element.kind != Kind::instance && !element.model && is_symbol &&
         element.name.find_first_of("0123456789_") == Text::npos;
}

const std::set<std::string>& StrayText::circuit_names() {
  if (names_) return *names_;
  names_.emplace().insert("0");
  for (const Text card : deck_->blocks.front().elements) {
    try {
      Words words(card);
      const Element element = lookup_->parse(words);
      if (deck_->is_in_library(card) && is_prose(element)) continue;
      names_->insert(support::fold_case(element.name));
      for (const Text node : element.nodes) names_->insert(support::fold_case(node));
    } catch (const Fault&) {  // NOLINT(bugprone-empty-catch): the hierarchy reports the card.
    }
  }
  return *names_;
}

bool StrayText::contains(Text card, const Element* element) {
  if (!deck_->is_in_library(card) || (element != nullptr && !is_prose(*element))) return false;
  if (!is_identifier(card.substr(0, 1))) return true;
  const Text nodes = after_first_word(card);
  const auto is_in_circuit = [&](Text rest) {
    return circuit_names().contains(support::fold_case(first_word(rest)));
  };
  return !is_in_circuit(nodes) && !is_in_circuit(after_first_word(nodes));
}

}  // namespace symsens::frontend
