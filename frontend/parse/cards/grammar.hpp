// The grammar of words and expressions, and the only code that sees Spirit. It never backtracks
// over more than a token, and its recursion is bounded by limits::nesting.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

/// Blanks and commas separate words, except inside brackets or quotes. The '=' of an assignment is a separate
/// word.
std::vector<Text> split_words(Text card);

/// One step of a stack machine.
struct Step {
  enum class Kind : std::uint8_t { number, name, call, probe };

  Kind kind = Kind::number;
  std::uint32_t arguments = 0;
  double number = 0;
  /// The number or name; for a probe, all of "V(a,b)" or "I(x)"; for a call, the function's name or the
  /// operator's sign.
  Text text;
};

struct Expression {
  Text text;
  /// In postfix order. Empty for a value that was left out.
  std::vector<Step> steps;
};

/// Braces and single quotes group as round brackets do.
Expression parse_expression(Text text);

bool is_identifier(Text text);

}  // namespace symsens::frontend
