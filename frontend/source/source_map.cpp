#include "frontend/source/source_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/source/limits.hpp"

namespace symsens::frontend {

Text SourceMap::origin_of(std::size_t offset, std::size_t length) const {
  const auto after = std::ranges::upper_bound(pieces_, offset, {}, &Piece::offset);
  if (after == pieces_.begin()) return {};
  const Piece& piece = *std::prev(after);
  const std::size_t start = offset - piece.offset;
  return piece.is_copy && start < piece.origin.size() ? piece.origin.substr(start, length) : piece.origin;
}

void GeneratedText::write(std::string_view text, Text origin) {
  if (text.empty()) return;
  if (text_.size() + text.size() > limits::source_bytes) {
    throw Fault(origin, fmt::format("the schematic is too large: the limit for its netlist is {} MiB",
                                    limits::source_bytes >> 20U));
  }
  map_.add(text_.size(), origin, text.data() == origin.data());
  text_ += text;
}

}  // namespace symsens::frontend
