// Lists of points on the cards of controlled sources.

#include <algorithm>

#include "frontend/parse/cards/card_forms.hpp"
#include "frontend/source/cards.hpp"

namespace symsens::frontend {
namespace {

/// Treats every round bracket outside braces and quotes as a blank.
std::vector<Text> split_at_brackets(Text text) {
  std::vector<Text> words;
  std::size_t start = 0;
  std::size_t braces = 0;
  bool is_quoted = false;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : '(';
    is_quoted = is_quoted != (c == '\'');
    braces += c == '{' ? 1 : c == '}' && braces > 0 ? -1 : 0;
    if (at < text.size() && ((c != '(' && c != ')') || braces > 0 || is_quoted)) continue;
    std::ranges::copy(split_words(text.substr(start, at - start)), std::back_inserter(words));
    start = at + 1;
  }
  return words;
}

}  // namespace

std::vector<Text> take_flat_words(Words& words) {
  const std::span<const Text> groups = words.positional();
  const bool are_balanced = std::ranges::all_of(groups, has_balanced_brackets);
  std::vector<Text> flat =
      are_balanced ? std::vector<Text>() : split_at_brackets(spanning(groups.front(), groups.back()));
  for (std::size_t left = groups.size(); left > 0; --left) {
    const Text word = words.take("a value");
    if (!are_balanced) continue;
    // A table may have brackets around each point, and around them all.
    for (const Text group : without_brackets(word))
      std::ranges::copy(without_brackets(group), std::back_inserter(flat));
  }
  return flat;
}

void take_points(Words& words, Text keyword, Element& element) {
  element.arguments = take_flat_words(words);
  if (element.arguments.empty() || element.arguments.size() % 2 != 0)
    throw Fault(keyword, "a table needs pairs of an input value and an output value");
}

void take_frequency_table(Words& words, Text keyword, Element& element) {
  using enum FrequencyTable::Format;
  FrequencyTable table{keyword};
  const auto take_format = [&] {
    while (true) {
      const std::string head = head_of(words.peek());
      if (head != "db" && head != "mag" && head != "r_i" && head != "deg" && head != "rad" && head != "=")
        return;
      words.cut_next(head.size());
      words.take("a format");
      if (head == "mag" || head == "r_i") table.format = head == "mag" ? magnitude : rectangular;
      if (head == "rad") table.has_radians = true;
    }
  };
  take_format();
  table.cells = take_flat_words(words);
  if (table.cells.empty() || table.cells.size() % 3 != 0)
    throw Fault(keyword, "a FREQ table needs rows of a frequency, a magnitude and a phase");
  element.response = std::make_shared<const FrequencyTable>(std::move(table));
}

}  // namespace symsens::frontend
