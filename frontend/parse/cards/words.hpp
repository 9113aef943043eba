// Reads a card's words from left to right.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "frontend/parse/cards/grammar.hpp"

namespace symsens::frontend {

/// name=value.
struct Assignment {
  Text name;
  Expression value;
};

/// Whether `word` is `keyword`, which is in lower case, in any case.
bool is_keyword(Text word, std::string_view keyword);

/// Whether a folded name means ground, unless a subcircuit has it as a port.
inline bool is_ground(std::string_view folded) {
  return folded == "0" || folded == "gnd" || folded == "gnd!";
}

/// The words in "(a,b)" or "(a,b)(c,d)". Any other word, such as "(a+b)*c", comes back as it is.
std::vector<Text> without_brackets(Text word);

class Words {
 public:
  explicit Words(Text card);

  Text card() const { return card_; }
  std::size_t size() const { return words_.size(); }
  bool at_end() const { return next_ == words_.size(); }
  Text peek() const { return at_end() ? Text() : words_[next_]; }
  bool is_at_assignment() const { return is_assigned(next_); }
  /// How many words are left before the first assignment or "params:".
  std::size_t count_positional() const;
  /// Those words, which the caller may replace.
  std::span<Text> positional() { return std::span(words_).subspan(next_, count_positional()); }

  /// Replaces the next word by those in its brackets, if it is a list in brackets.
  void open_brackets();
  /// Splits the next word in two after `length` characters, if the word is longer.
  void cut_next(std::size_t length);

  /// `what` completes "expected ...".
  Text take(std::string_view what);
  Text take_node();
  bool take_if(std::string_view keyword);
  /// Removes a keyword that has no value from the remaining words. Returns it, or an empty text.
  Text remove_flag(std::string_view keyword);
  /// All the remaining words. A value runs on to the next name, so it may hold blanks.
  std::vector<Assignment> take_assignments() { return take_pairs(false); }
  /// The same, but a name may have arguments, as in "f(x,y)".
  std::vector<Assignment> take_definitions() { return take_pairs(true); }
  void expect_end() const;

 private:
  std::vector<Assignment> take_pairs(bool allows_arguments);
  bool is_assigned(std::size_t at) const { return at + 1 < words_.size() && words_[at + 1] == "="; }

  Text card_;
  std::vector<Text> words_;
  std::size_t next_ = 0;
};

}  // namespace symsens::frontend
