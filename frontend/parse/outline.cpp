#include "frontend/parse/outline.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "frontend/source/cards.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {

std::string keyword_of(Text card) {
  const Text word = first_word(card);
  return support::fold_case(word.substr(0, word.find_first_of("/*")));
}

bool opens_subcircuit(Text keyword) { return keyword == ".subckt" || keyword == ".macro"; }

bool closes_subcircuit(Text keyword) { return keyword == ".ends" || keyword == ".eom"; }

Text subcircuit_name(Text card) {
  const Text word = second_word(card);
  // The list of ports may follow without a blank.
  const std::size_t open = word.find('(');
  return open > 0 && open != Text::npos && !word.ends_with(')') ? word.substr(0, open) : word;
}

Outline outline_of(std::span<const Text> cards) {
  Outline outline;
  std::vector<Text> open;
  // How often each name is in `open`.
  std::map<std::string, std::size_t> counts;
  const auto name_of = [](Text card) { return support::fold_case(subcircuit_name(card)); };
  const auto close = [&] {
    --counts[name_of(open.back())];
    open.pop_back();
  };
  for (const Text card : cards) {
    if (!card.starts_with('.')) continue;
    const std::string keyword = keyword_of(card);
    outline.is_library = outline.is_library || opens_subcircuit(keyword) || keyword == ".model";
    if (opens_subcircuit(keyword)) {
      open.push_back(card);
      ++counts[name_of(card)];
    } else if (closes_subcircuit(keyword) && !open.empty()) {
      // The name is often wrong, so it counts only if it is that of an enclosing subcircuit.
      for (const std::string name = name_of(card); counts[name] > 0 && name_of(open.back()) != name; close())
        outline.unclosed.insert(open.back().data());
      close();
    }
  }
  for (const Text card : open) outline.unclosed.insert(card.data());
  return outline;
}

}  // namespace symsens::frontend
