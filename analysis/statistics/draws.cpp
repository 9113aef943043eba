#include "analysis/statistics/draws.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "support/diagnostic.hpp"
#include "support/hash.hpp"

namespace symsens::analysis {
namespace {

constexpr std::uint64_t low_half(std::uint64_t x) { return x & 0xFFFFFFFFU; }
constexpr std::uint64_t high_half(std::uint64_t x) { return x >> 32U; }

/// A uniform number in (0, 1): (n + 0.5) / 2^52 for the leading 52 bits n. It is never exactly 0.5.
double unit_from(std::uint64_t high, std::uint64_t low) {
  // The conversion of a 64-bit integer would not vectorise with AVX2. The subtraction is exact.
  const std::uint64_t fraction = (high << 20U) | (low >> 12U);
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(1.0) | fraction) - (1 - 0x1p-53);
}

constexpr std::size_t pairs_at_once = 64;

/// Two uniform numbers for each of `count` pairs of samples, by Philox 4x32-10. Random123's own function does
/// not vectorise, and takes ten times as long. Here each 32-bit word has a 64-bit lane.
[[gnu::always_inline]] inline void fill_units(std::uint64_t seed, std::uint64_t stream,
                                              std::uint64_t first_pair, std::size_t count, double* units) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t pair = first_pair + i;
    std::uint64_t a = low_half(pair), b = high_half(pair), c = low_half(stream), d = high_half(stream);
#pragma GCC unroll 10
    for (std::uint64_t round = 0; round < 10; ++round) {
      const std::uint64_t first = a * PHILOX_M4x32_0;
      const std::uint64_t second = c * PHILOX_M4x32_1;
      a = high_half(second) ^ b ^ low_half(low_half(seed) + round * PHILOX_W32_0);
      c = high_half(first) ^ d ^ low_half(high_half(seed) + round * PHILOX_W32_1);
      b = low_half(second);
      d = low_half(first);
    }
    units[2 * i] = unit_from(a, b);
    units[2 * i + 1] = unit_from(c, d);
  }
}

/// Turns pairs of uniform numbers into independent deviations from the nominal value, in units of the
/// tolerance.
[[gnu::always_inline]] inline void to_positions(Distribution distribution, std::size_t count, double* x) {
  if (distribution == Distribution::uniform) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) x[i] = 2 * x[i] - 1;
  } else if (distribution == Distribution::extremes) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) x[i] = x[i] < 0.5 ? -1 : 1;
  } else {
    // The Box-Muller transform.
    for (std::size_t i = 0; i < count; i += 2) {
      const double radius = std::sqrt(-2 * std::log(x[i])) / 3;
      const double angle = 2 * std::numbers::pi * x[i + 1];
      x[i] = radius * std::cos(angle);
      x[i + 1] = radius * std::sin(angle);
    }
  }
}

}  // namespace

void draw(const Part& part, std::uint64_t seed, std::uint64_t first, std::span<double> values,
          support::VectorUnit unit) {
  const std::uint64_t stream = support::hash_of(support::fold_case(part.name));
  const double nominal = part.nominal;
  const double tolerance = part.absolute_tolerance();
  std::array<double, 2 * pairs_at_once> positions{};
  while (!values.empty()) {
    const std::size_t skipped = first % 2;
    const std::size_t count = std::min(values.size(), positions.size() - skipped);
    const std::size_t pairs = (skipped + count + 1) / 2;
    support::run_on(unit, [&](auto) {
      fill_units(seed, stream, first / 2, pairs, positions.data());
      to_positions(part.tolerance.distribution, 2 * pairs, positions.data());
      const double* const from = positions.data() + skipped;
      double* const to = values.data();
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) to[i] = nominal + tolerance * from[i];
    });
    first += count;
    values = values.subspan(count);
  }
}

}  // namespace symsens::analysis
