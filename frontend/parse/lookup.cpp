#include "frontend/parse/lookup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/source/cards.hpp"
#include "support/ranges.hpp"

namespace symsens::frontend {

/// The first result of `find` that is not empty, from this block outwards.
template <class Find>
auto Lookup::innermost(const Find& find) const {
  for (std::size_t at = block_;; at = deck_->blocks[at].parent) {
    auto found = find(deck_->blocks[at]);
    if (at == 0 || found != decltype(found)()) return found;
  }
}

Text Lookup::find_model(Text name) const {
  const std::string folded = support::fold_case(name);
  return innermost([&](const Block& block) {
    const auto found = block.models.find(folded);
    if (found == block.models.end()) return Text();
    if (block.redefined_models.contains(folded)) {
      report_->warn(report_->locate(found->second),
                    fmt::format("model '{}' is defined again, and this later definition is used", folded));
    }
    return found->second;
  });
}

std::vector<Text> Lookup::find_bins(Text name) const {
  const std::string prefix = support::fold_case(name) + '.';
  return innermost([&](const Block& block) {
    // A shorter number is smaller.
    std::map<std::pair<std::size_t, Text>, Text> bins;
    for (auto bin = block.models.lower_bound(prefix);
         bin != block.models.end() && bin->first.starts_with(prefix); ++bin) {
      const Text number = Text(bin->first).substr(prefix.size());
      if (number.find_first_not_of("0123456789") == Text::npos) bins[{number.size(), number}] = bin->second;
    }
    return support::transformed(bins, [](const auto& entry) { return entry.second; });
  });
}

std::optional<std::size_t> Lookup::find_subcircuit(Text name) const {
  const std::string folded = support::fold_case(name);
  return innermost([&](const Block& block) {
    const auto found = block.children.find(folded);
    return found == block.children.end() ? std::nullopt : std::optional(found->second);
  });
}

bool Lookup::is_shared_node(Text name) const {
  const auto [entry, is_new] = shared_nodes_.try_emplace(support::fold_case(name));
  if (!is_new) return entry->second;
  const auto mentions = [&, &folded = entry->first](Text card) {
    const bool is_source = is_keyword(card.substr(0, 1), "e");
    const bool is_instance = is_keyword(card.substr(0, 1), "x");
    for (std::size_t position = 0; !card.empty(); card = after_first_word(card), ++position) {
      // There the word may be the keyword, or the name of a subcircuit.
      const bool is_other = (is_source && position == 3) ||
                            (is_instance && second_word(card).find_first_of("=:") != Text::npos) ||
                            (is_instance && after_first_word(card).empty());
      if (position > 0 && !is_other && is_keyword(first_word(card), folded)) return true;
    }
    return false;
  };
  const Block& block = deck_->blocks[block_];
  return entry->second =
             mentions(after_first_word(block.header)) || std::ranges::any_of(block.elements, mentions);
}

/// LTspice steps through subcircuits or models whose names are numbers, as in "X1 a b {choice}". Replaces
/// such a word by the name in the definition.
Selection Lookup::select_name(Words& words) const {
  const char letter = support::fold_case(words.peek().substr(0, 1))[0];
  if (Text("xdqjmsw").find(letter) == Text::npos) return {};
  const std::span<Text> positional = words.positional();
  const auto word = std::ranges::find_if(positional, [](Text each) { return each.starts_with('{'); });
  if (word == positional.end() || (letter == 'x' && word + 1 != positional.end())) return {};
  // After a model, the word is an area.
  if (letter != 'x' && !find_model(*std::prev(word)).empty() &&
      word - positional.begin() > (letter == 'd' ? 3 : 4))
    return {};
  const Selection selection{*word, number_of_(*word)};
  const std::string name = fmt::format("{}", selection.number);
  const std::optional<std::size_t> subcircuit = letter == 'x' ? find_subcircuit(name) : std::nullopt;
  const Text model = letter == 'x' ? Text() : find_model(name);
  if (!subcircuit && model.empty()) {
    throw Fault(*word,
                fmt::format("{} is {}, and there is no {} of that name", *word, name,
                            letter == 'x' ? "subcircuit" : "model"),
                "give each choice a number as its name");
  }
  *word = subcircuit ? deck_->blocks[*subcircuit].name : second_word(model);
  return selection;
}

/// If a card fails after a model was not found, the message also names the missing files.
Element Lookup::parse_with_models(Words& words) const {
  bool lacks_model = false;
  try {
    const auto find = [&](Text name) {
      const Text model = find_model(name);
      lacks_model = model.empty();
      return model;
    };
    const auto is_top_level = [&](Text card) {
      const auto& models = deck_->blocks.front().models;
      const auto found = models.find(support::fold_case(second_word(card)));
      return found != models.end() && found->second.begin() == card.begin();
    };
    const auto is_node = [&](Text name) { return deck_->dialect != Dialect::hspice && is_shared_node(name); };
    return parse_element(words, {find, [&](Text name) { return find_bins(name); }, is_top_level, is_node});
  } catch (const Fault& fault) {
    if (!lacks_model) throw;
    throw Fault(fault.where, fault.what() + deck_->missing_files_note(), fault.remedy);
  }
}

Element Lookup::parse(Words& words) const {
  const Selection selection = select_name(words);
  Element element = parse_with_models(words);
  element.selection = selection;
  if (element.kind == Kind::instance) bind(element);
  return element;
}

/// Any definition hides a built-in of the same name.
void Lookup::bind(Element& instance) const {
  const Text name = instance.references[0];
  if (const std::optional<std::size_t> subcircuit = find_subcircuit(name)) {
    instance.subcircuit = *subcircuit;
  } else if (!bind_built_in(instance)) {
    throw Fault(name, fmt::format("unknown subcircuit '{}'{}", name, deck_->missing_files_note()),
                remedy_for_unknown(name));
  }
}

std::string Lookup::remedy_for_unknown(Text name) const {
  if (!find_model(name).empty()) return "this name is that of a .model, so its card must not start with X";
  std::vector<std::string> known = built_in_names();
  for (const Block& block : deck_->blocks) {
    if (is_keyword(block.name, support::fold_case(name)))
      return fmt::format("the definition at {} is local to another subcircuit",
                         report_->position(block.name));
    known.emplace_back(block.name);
  }
  const std::string near = support::suggest(name, known);
  return near.empty() ? "define the subcircuit with .subckt, or .include the file that defines it" : near;
}

}  // namespace symsens::frontend
