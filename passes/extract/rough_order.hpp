// A first join order, found from the widths of the boundaries alone.
//
// A table's size is exponential in the width of its boundary, so the widths predict most of the cost. A move
// on widths takes nanoseconds, and a move on real tables takes microseconds.
#pragma once

#include <optional>
#include <span>

#include "passes/extract/boundary.hpp"
#include "passes/extract/join_tree.hpp"

namespace symsens::passes {

/// Removes rows and columns from the boundaries greedily, and then anneals for `moves` rotations. Nothing if
/// some boundary stays too wide for a table, or if the widths predict more than `max_products` products.
std::optional<JoinTree> rough_order(std::span<const Boundary> leaves, std::size_t moves, double max_products,
                                    support::Random& random);

}  // namespace symsens::passes
