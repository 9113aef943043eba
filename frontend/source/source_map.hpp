// Text that symsens generates, with the place in the user's files that each piece comes from. Later stages
// read the generated text, but their messages point at what the user wrote.
#pragma once

#include <string>
#include <vector>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

class SourceMap {
 public:
  /// The generated text from `offset` on comes from `origin`. Offsets must not decrease.
  void add(std::size_t offset, Text origin, bool is_copy) { pieces_.push_back({offset, origin, is_copy}); }
  bool empty() const { return pieces_.empty(); }

  /// Where a range of the generated text comes from. Only the piece in which the range starts is considered.
  /// Empty if the range is before the first piece.
  Text origin_of(std::size_t offset, std::size_t length) const;

 private:
  struct Piece {
    std::size_t offset = 0;
    Text origin;
    /// Whether the piece has the same bytes as its origin, so that columns correspond.
    bool is_copy = false;
  };

  std::vector<Piece> pieces_;
};

/// Throws a Fault if the text becomes longer than a netlist may be.
class GeneratedText {
 public:
  /// Appends text that exists because of `origin`. If it is the origin itself, its columns are traced too.
  void write(std::string_view text, Text origin);
  void copy(Text text) { write(text, text); }
  /// Appends text that no message can be about, such as a blank.
  void punctuate(std::string_view text) { text_ += text; }

  const std::string& text() const { return text_; }
  SourceMap map() && { return std::move(map_); }

 private:
  std::string text_;
  SourceMap map_;
};

}  // namespace symsens::frontend
