// Runs the stages of a grid in the interpreter at a few points, without any fallback.
#pragma once

#include "driver/grid/grid_code.hpp"

namespace symsens::driver {

struct TrialPoint {
  std::vector<double> results;
  bool is_flagged = false;
};

/// At most 8 sets of parameters. The points are in the order of the frequencies, and then of the sets.
std::vector<TrialPoint> try_grid(const GridDerivation& derivation, support::VectorUnit unit,
                                 std::span<const std::vector<double>> sets, std::span<const double> hertz);

}  // namespace symsens::driver
