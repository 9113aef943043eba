// Times Kernel::evaluate on random points.
#pragma once

#include <span>

#include "symsens/kernel.hpp"

namespace symsens::bench {

struct Timing {
  double seconds_per_point = 0;
  double recomputed_share = 0;
};

/// Calls with `count` points, in which each parameter is up to `factor` off its nominal value.
Timing time_calls(const Kernel& kernel, std::span<const double> band, std::size_t count, double factor);

}  // namespace symsens::bench
