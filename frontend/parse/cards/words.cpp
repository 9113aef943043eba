#include "frontend/parse/cards/words.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "support/diagnostic.hpp"

namespace symsens::frontend {

namespace {

/// Simulators ignore the round brackets in the points of a table, and Microchip's models do not balance them.
/// If they do not balance, all the points become one word.
std::vector<Text> split_card(Text card) try { return split_words(card); } catch (const Fault& fault) {
  const Text before = card.substr(0, fault.where.data() - card.data());
  if (fault.where != "(" || support::fold_case(before).find("table") == Text::npos) throw;
  std::vector<Text> words = split_words(before);
  words.push_back(card.substr(before.size()));
  return words;
}

}  // namespace

bool is_keyword(Text word, std::string_view keyword) {
  return word.size() == keyword.size() && support::fold_case(word) == keyword;
}

std::vector<Text> without_brackets(Text word) {
  std::vector<Text> inside;
  std::size_t start = 0;
  std::size_t depth = 0;
  for (std::size_t at = 0; at < word.size(); ++at) {
    if (word[at] == '(') {
      if (depth++ == 0) start = at + 1;
    } else if (depth == 0) {
      return {word};
    } else if (word[at] == ')' && --depth == 0) {
      for (const Text each : split_words(word.substr(start, at - start))) inside.push_back(each);
    }
  }
  if (depth > 0 || inside.empty()) return {word};
  return inside;
}

Words::Words(Text card) : card_(card), words_(split_card(card)) {
  // The first name may follow this keyword without a blank.
  constexpr Text keyword = "params:";
  const auto found = std::ranges::find_if(
      words_, [&](Text word) { return is_keyword(word.substr(0, keyword.size()), keyword); });
  next_ = found - words_.begin();
  cut_next(keyword.size());
  next_ = 0;
}

void Words::open_brackets() {
  if (!peek().starts_with('(')) return;
  const std::vector<Text> inside = without_brackets(peek());
  words_.insert(words_.erase(words_.begin() + static_cast<std::ptrdiff_t>(next_)), inside.begin(),
                inside.end());
}

void Words::cut_next(std::size_t length) {
  const Text word = peek();
  if (word.size() <= length) return;
  words_[next_] = word.substr(length);
  words_.insert(words_.begin() + static_cast<std::ptrdiff_t>(next_), word.substr(0, length));
}

std::size_t Words::count_positional() const {
  std::size_t at = next_;
  while (at < words_.size() && !is_assigned(at) && !is_keyword(words_[at], "params:")) ++at;
  return at - next_;
}

Text Words::take(std::string_view what) {
  if (words_.empty()) throw Fault(card_, fmt::format("expected {}", what));
  if (at_end()) throw Fault(words_.back(), fmt::format("expected {} after '{}'", what, words_.back()));
  return words_[next_++];
}

Text Words::take_node() {
  const bool is_name = !is_assigned(next_);
  const Text word = take("a node");
  if (!is_name || Text("({'\"=").find(word.front()) != Text::npos) {
    throw Fault(word, fmt::format("expected a node, not '{}'", word));
  }
  return word;
}

bool Words::take_if(std::string_view keyword) {
  if (!is_keyword(peek(), keyword)) return false;
  ++next_;
  return true;
}

Text Words::remove_flag(std::string_view keyword) {
  Text flag;
  for (std::size_t at = words_.size(); at-- > std::max<std::size_t>(next_, 1);) {
    if (!is_keyword(words_[at], keyword) || is_assigned(at) || words_[at - 1] == "=") continue;
    flag = words_[at];
    words_.erase(words_.begin() + static_cast<std::ptrdiff_t>(at));
  }
  return flag;
}

std::vector<Assignment> Words::take_pairs(bool allows_arguments) {
  std::vector<Assignment> assignments;
  while (!at_end()) {
    const Text head = allows_arguments ? peek().substr(0, peek().find('(')) : peek();
    if (!is_assigned(next_) || !is_identifier(head)) {
      throw Fault(peek(), fmt::format("expected name=value, not '{}'", peek()));
    }
    const Text name = words_[next_];
    next_ += 2;
    const std::size_t first = next_;
    while (!at_end() && !is_assigned(next_)) ++next_;
    if (next_ == first) throw Fault(name, fmt::format("expected a value after '{}='", name));
    assignments.push_back({name, parse_expression(spanning(words_[first], words_[next_ - 1]))});
  }
  return assignments;
}

void Words::expect_end() const {
  if (!at_end()) throw Fault(peek(), fmt::format("unexpected '{}'", peek()));
}

}  // namespace symsens::frontend
