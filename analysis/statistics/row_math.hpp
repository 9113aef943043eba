// The arithmetic that Monte Carlo does for every point, a row of points at a time.
//
// Each loop is compiled for each SIMD instruction set. No operations are fused or reordered, so all versions
// give bit-for-bit the same results.
#pragma once

#include <complex>
#include <cstdint>
#include <span>

#include "support/vector_unit.hpp"

namespace symsens::analysis {

/// Computes the magnitude of each number times `scale`, and its angle from `direction` in radians, between
/// -pi and pi.
void to_polar(const double* re, const double* im, double scale, std::complex<double> direction,
              std::span<double> magnitudes, std::span<double> angles, support::VectorUnit unit);

/// Widens each point's interval to include offset + scale * value. Once `lowest` is NaN, it stays NaN.
void widen(std::span<const double> values, double scale, double offset, double* lowest, double* highest,
           support::VectorUnit unit);

struct Moments {
  /// The sums of the distances from a centre, and of their squares.
  double sum = 0;
  double squares = 0;
  double least = 0;
  double most = 0;
};

Moments moments_of(std::span<const double> values, double centre, support::VectorUnit unit);

/// An unbounded histogram axis. Like floating-point numbers, the bins are narrow at the centre and grow with
/// the distance from it. Bin 0 starts at the centre.
struct Axis {
  static constexpr int bits_per_octave = 5;

  double centre = 0;
  /// The width of the first octave on each side of the centre.
  double width = 1;
  /// If true, values must not be negative. Distances are then measured between bit patterns, which are
  /// approximately logarithmic.
  bool is_logarithmic = false;

  /// An axis for values similar to `pilot`, which must be finite. The centre and the width are rounded
  /// coarsely, so the last bits of the pilot values rarely affect them.
  static Axis around(std::span<double> pilot, bool is_logarithmic);

  void find_bins(std::span<const double> values, std::int32_t* bins, support::VectorUnit unit) const;
  std::int32_t bin_of(double value) const;
  /// Where a bin starts.
  double edge(std::int32_t bin) const;

  bool operator==(const Axis&) const = default;
};

}  // namespace symsens::analysis
