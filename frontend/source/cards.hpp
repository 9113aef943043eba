// From lines to cards.
#pragma once

#include <span>
#include <vector>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

/// Overwrites comments and continuation marks with spaces. Returns the trimmed text of each card, which may
/// contain line ends.
std::vector<Text> cut_into_cards(std::span<char> text);

constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

Text trim(Text text);

/// The text up to the first blank, and the trimmed text after that blank. Unlike Words, these functions
/// accept any text.
Text first_word(Text card);
Text after_first_word(Text card);
/// Such as the name on a .model card.
inline Text second_word(Text card) { return first_word(after_first_word(card)); }

/// Whether the round brackets form pairs.
bool has_balanced_brackets(Text text);

}  // namespace symsens::frontend
