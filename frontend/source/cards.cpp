#include "frontend/source/cards.hpp"

#include <algorithm>
#include <utility>

namespace symsens::frontend {
namespace {

/// A '$' starts a comment only if it stands alone or is doubled, since nodes have names like $N_0001.
std::size_t comment_start(Text line) {
  const auto is_gap = [&](std::size_t at) { return at >= line.size() || is_blank(line[at]); };
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') quoted = !quoted;
    if (quoted) continue;
    if (line[at] == ';' ||
        (line[at] == '$' && (at == 0 || (is_gap(at - 1) && (is_gap(at + 1) || line[at + 1] == '$')))))
      return at;
    if (line.substr(at).starts_with("//") && (at == 0 || is_gap(at - 1)) && is_gap(at + 2)) return at;
  }
  return line.size();
}

}  // namespace

Text trim(Text text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

Text first_word(Text card) { return {card.begin(), std::ranges::find_if(card, is_blank)}; }

Text after_first_word(Text card) { return trim(card.substr(first_word(card).size())); }

bool has_balanced_brackets(Text text) {
  std::size_t depth = 0;
  for (const char c : text) {
    if (c == '(') ++depth;
    if (c == ')' && depth-- == 0) return false;
  }
  return depth == 0;
}

std::vector<Text> cut_into_cards(std::span<char> text) {
  const Text all(text.data(), text.size());
  const auto blank = [&](Text part) {
    std::ranges::fill(text.subspan(part.data() - all.data(), part.size()), ' ');
  };
  std::vector<Text> cards;
  bool is_continued = false;
  for (std::size_t start = 0, end = 0; start < all.size(); start = end + 1) {
    end = std::min(all.find('\n', start), all.size());
    Text line = trim(all.substr(start, end - start));
    // After a line that ends with HSPICE's two backslashes, * and + are operators.
    blank(line.substr(line.starts_with('*') && !is_continued ? 0 : comment_start(line)));
    line = trim(line);
    const bool has_mark = line.starts_with('+') && !is_continued && !cards.empty();
    const bool joins = std::exchange(is_continued, line.ends_with(R"(\\)")) || has_mark;
    if (has_mark) blank(line.substr(0, 1));
    if (is_continued) blank(line.substr(line.size() - 2));
    line = trim(line);
    if (line.empty()) continue;
    if (joins && !cards.empty()) {
      cards.back() = spanning(cards.back(), line);
    } else {
      cards.push_back(line);
    }
  }
  return cards;
}

}  // namespace symsens::frontend
