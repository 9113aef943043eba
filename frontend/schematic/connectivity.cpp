#include "frontend/schematic/connectivity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "frontend/source/limits.hpp"

namespace symsens::frontend::schematic {
namespace {

/// Among all parallel lines, the one that a point lies on, and then the point's place on that line.
using Position = std::pair<std::int64_t, Point>;

Position position_of(Point point, Point direction) {
  return {direction.x * point.y - direction.y * point.x, point};
}

/// Wires on one line that overlap or touch.
struct Run {
  Position first;
  Position last;
};

/// Sorted and disjoint.
std::vector<Run> runs_of(Point direction, std::span<const Wire> wires) {
  std::vector<Run> pieces;
  for (const Wire& wire : wires)
    pieces.push_back({position_of(wire.from, direction), position_of(wire.to, direction)});
  std::ranges::sort(pieces, {}, &Run::first);
  std::vector<Run> runs;
  for (const Run& piece : pieces) {
    if (runs.empty() || runs.back().last < piece.first) runs.push_back(piece);
    runs.back().last = std::max(runs.back().last, piece.last);
  }
  return runs;
}

/// Each wire is turned to start at its smaller end. A direction has no common factor.
std::map<Point, std::vector<Wire>> by_direction(std::span<const Wire> wires) {
  std::map<Point, std::vector<Wire>> groups;
  for (const Wire& wire : wires) {
    const auto [from, to] = std::minmax(wire.from, wire.to);
    if (const std::int64_t steps = std::gcd(to.x - from.x, to.y - from.y); steps > 0)
      groups[{(to.x - from.x) / steps, (to.y - from.y) / steps}].push_back({from, to});
  }
  return groups;
}

std::vector<Point> with_ends(std::vector<Point> points, std::span<const Wire> wires) {
  for (const Wire& wire : wires) points.insert(points.end(), {wire.from, wire.to});
  std::ranges::sort(points);
  points.erase(std::ranges::unique(points).begin(), points.end());
  return points;
}

}  // namespace

Connectivity::Connectivity(std::span<const Wire> wires, std::vector<Point> points, Text cause)
    : points_(with_ends(std::move(points), wires)), sets_(points_.size()) {
  const std::map<Point, std::vector<Wire>> groups = by_direction(wires);
  if (groups.size() * points_.size() > limits::wire_tests) {
    throw Fault(cause,
                fmt::format("the sheet is too large: it has {} points, and wires in {} directions",
                            points_.size(), groups.size()),
                fmt::format("the limit for the product of these numbers is {}", limits::wire_tests));
  }
  for (const auto& [direction, parallel] : groups) join_along(direction, parallel);
}

std::size_t Connectivity::index_of(Point point) const {
  return std::ranges::lower_bound(points_, point) - points_.begin();
}

void Connectivity::join_along(Point direction, std::span<const Wire> wires) {
  const std::vector<Run> runs = runs_of(direction, wires);
  for (const Point point : points_) {
    const Position position = position_of(point, direction);
    const auto run = std::ranges::lower_bound(runs, position, {}, &Run::last);
    if (run != runs.end() && run->first <= position) join(point, run->first.second);
  }
}

}  // namespace symsens::frontend::schematic
