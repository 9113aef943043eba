// Walks through a text line by line.
#pragma once

#include <algorithm>

#include "frontend/source/cards.hpp"

namespace symsens::frontend {

/// Removes the first line from `text`, and returns that line trimmed.
inline Text take_line(Text& text) {
  const Text line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return trim(line);
}

}  // namespace symsens::frontend
