// Finds the subcircuits and models that the cards of one block can see. The innermost definition is used.
#pragma once

#include <functional>

#include "frontend/parse/cards/element.hpp"
#include "frontend/parse/deck.hpp"

namespace symsens::frontend {

/// The value of an expression of top-level parameters.
using NumberOf = std::function<double(Text expression)>;

class Lookup {
 public:
  Lookup(const Deck& deck, std::size_t block, NumberOf number_of, Report& report)
      : deck_(&deck), block_(block), number_of_(std::move(number_of)), report_(&report) {}

  /// Parses a card, and binds it to its model, its subcircuit or a built-in.
  Element parse(Words& words) const;

 private:
  template <class Find>
  auto innermost(const Find& find) const;
  Text find_model(Text name) const;
  std::vector<Text> find_bins(Text name) const;
  std::optional<std::size_t> find_subcircuit(Text name) const;
  bool is_shared_node(Text name) const;
  Selection select_name(Words& words) const;
  Element parse_with_models(Words& words) const;
  void bind(Element& instance) const;
  std::string remedy_for_unknown(Text name) const;

  const Deck* deck_;
  std::size_t block_;
  NumberOf number_of_;
  Report* report_;
  /// The answers of is_shared_node(), each of which reads the whole block.
  mutable std::map<std::string, bool> shared_nodes_;
};

}  // namespace symsens::frontend
