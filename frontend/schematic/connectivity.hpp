// Which points of a sheet are connected. A point connects to every wire that it lies on, also between the
// wire's ends. Wires that only cross are not connected.
//
// For each direction, the wires are sorted and merged into runs, and each point is found by bisection. The
// cost is O(d n log n) for n points and d directions. Most sheets have two directions.
#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <span>
#include <vector>

#include "frontend/schematic/geometry.hpp"
#include "frontend/source/fault.hpp"

namespace symsens::frontend::schematic {

class Connectivity {
 public:
  /// `points` are the pins and the labels. The ends of the wires are added. A Fault points at `cause`.
  Connectivity(std::span<const Wire> wires, std::vector<Point> points, Text cause);

  /// These functions take only the points that the constructor has seen.
  void join(Point a, Point b) { sets_.union_set(index_of(a), index_of(b)); }
  /// A number below size(), which is the same for connected points. A join may change it.
  std::size_t net_at(Point point) { return sets_.find_set(index_of(point)); }
  std::size_t size() const { return points_.size(); }

 private:
  std::size_t index_of(Point point) const;
  void join_along(Point direction, std::span<const Wire> wires);

  /// Sorted, without duplicates.
  std::vector<Point> points_;
  boost::disjoint_sets_with_storage<> sets_;
};

}  // namespace symsens::frontend::schematic
