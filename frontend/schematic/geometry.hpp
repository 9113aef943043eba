// The coordinates of a schematic. They are integers, and y points down.
#pragma once

#include <compare>
#include <cstdint>

namespace symsens::frontend::schematic {

struct Point {
  std::int64_t x = 0;
  std::int64_t y = 0;

  auto operator<=>(const Point&) const = default;
};

struct Wire {
  Point from;
  Point to;
};

/// The position and the orientation of a symbol on a sheet.
struct Placement {
  Point origin;
  /// Clockwise.
  int quarter_turns = 0;
  /// Whether x is negated after the rotation.
  bool is_mirrored = false;

  /// The position on the sheet of a point of the symbol.
  constexpr Point operator()(Point point) const {
    for (int turn = 0; turn < quarter_turns; ++turn) point = {-point.y, point.x};
    return {origin.x + (is_mirrored ? -point.x : point.x), origin.y + point.y};
  }
};

}  // namespace symsens::frontend::schematic
