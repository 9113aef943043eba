#pragma once

#include <cstddef>
#include <cstring>

namespace symsens::runtime {

/// The first point whose error estimate is above 1 or NaN, or `count` if there is none. It looks at eight
/// points at a time, because a check of each single point would take a tenth of a small kernel's time.
inline std::size_t first_flagged(const double* error_estimates, std::size_t count) {
  using Pair [[gnu::vector_size(2 * sizeof(double))]] = double;
  const auto trusts = [&](std::size_t point) {
    Pair pair;
    std::memcpy(&pair, error_estimates + point, sizeof(pair));
    return pair <= 1;
  };
  std::size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    const auto all = (trusts(i) & trusts(i + 2)) & (trusts(i + 4) & trusts(i + 6));
    if ((all[0] & all[1]) == 0) break;
  }
  while (i < count && error_estimates[i] <= 1) ++i;
  return i;
}

}  // namespace symsens::runtime
