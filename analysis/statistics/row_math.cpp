#include "analysis/statistics/row_math.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <numbers>

namespace symsens::analysis {
namespace {

using std::numbers::pi;

constexpr double tan_pi_8 = std::numbers::sqrt2 - 1;
constexpr int fraction_bits = std::numeric_limits<double>::digits - 1;
constexpr int bin_shift = fraction_bits - Axis::bits_per_octave;
constexpr double infinity = std::numeric_limits<double>::infinity();

constexpr std::int64_t bits_of(double x) { return std::bit_cast<std::int64_t>(x); }

/// atan(t) for |t| up to tan(pi / 8). The coefficients are a Chebyshev fit of (atan(t) / t - 1) / t^2 in t^2,
/// whose error is below 1e-17 of the result. Estrin's scheme keeps the chain of operations short.
[[gnu::always_inline]] inline double small_arctangent(double t) {
  const double u = t * t;
  const double u2 = u * u;
  const double u4 = u2 * u2;
  const double low =
      (-0.3333333333333333 + 0.1999999999999552 * u) + (-0.14285714284666542 + 0.11111111015256361 * u) * u2;
  const double middle =
      (-0.09090904578123903 + 0.07692183190826087 * u) + (-0.06664511447381948 + 0.0585814891280221 * u) * u2;
  const double high = (-0.0508544973794026 + 0.03923165829558719 * u) - 0.01917688711906226 * u2;
  return t + (t * u) * (low + (middle + high * u4) * u4);
}

/// atan2(y, x), accurate to a few units in the last place. std::atan2 has branches, which prevent
/// vectorisation.
[[gnu::always_inline]] inline double angle_of(double x, double y) {
  const bool is_steep = std::abs(y) > std::abs(x);
  const double small = is_steep ? std::abs(x) : std::abs(y);
  const double large = is_steep ? std::abs(y) : std::abs(x);
  const bool is_diagonal = small > tan_pi_8 * large;
  const double t = (is_diagonal ? small - large : small) / (is_diagonal  ? small + large
                                                            : large == 0 ? 1
                                                                         : large);
  const double in_octant = small_arctangent(t) + (is_diagonal ? pi / 4 : 0);
  const double in_quadrant = is_steep ? pi / 2 - in_octant : in_octant;
  return std::copysign(x < 0 ? pi - in_quadrant : in_quadrant, y);
}

[[gnu::always_inline]] inline std::int32_t bin_at(double distance_in_widths) {
  const auto steps =
      static_cast<std::int32_t>((bits_of(1 + std::abs(distance_in_widths)) - bits_of(1)) >> bin_shift);
  return distance_in_widths < 0 ? -1 - steps : steps;
}

[[gnu::always_inline]] inline void polar_row(const double* re, const double* im, double scale, double along,
                                             double across, std::size_t count, double* magnitudes,
                                             double* angles) {
  // Most samples are near the nominal phase. angle_of() would give the same bits for them.
  std::int64_t distant = 0;
#pragma omp simd reduction(| : distant)
  for (std::size_t i = 0; i < count; ++i) {
    const double x = re[i] * scale;
    const double y = im[i] * scale;
    const double forward = x * along + y * across;
    const double sideways = y * along - x * across;
    magnitudes[i] = std::sqrt(x * x + y * y);
    angles[i] = sideways / forward;
    distant |= std::abs(sideways) < tan_pi_8 * forward ? 0 : 1;
  }
  if (distant == 0) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) angles[i] = small_arctangent(angles[i]);
    return;
  }
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const double x = re[i] * scale;
    const double y = im[i] * scale;
    angles[i] = angle_of(x * along + y * across, y * along - x * across);
  }
}

[[gnu::always_inline]] inline void widen_row(const double* values, std::size_t count, double scale,
                                             double offset, double* lowest, double* highest) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const double value = offset + scale * values[i];
    const double lower = value < lowest[i] ? value : lowest[i];
    lowest[i] = std::isnan(value) ? value : lower;
    highest[i] = value > highest[i] ? value : highest[i];
  }
}

template <std::size_t Width>
[[gnu::always_inline]] inline Moments moments_of_row(const double* values, std::size_t count, double centre) {
  using Vector [[gnu::vector_size(Width * sizeof(double))]] = double;
  // A fixed number of partial sums, whatever the width of a vector.
  constexpr std::size_t lanes = 16;
  std::array<double, lanes> sum{}, squares{}, least{}, most{};
  const std::size_t done = count / lanes * lanes;
  // Two vectors at a time, whose sums stay in registers.
  for (std::size_t first = 0; first < lanes; first += 2 * Width) {
    struct {
      Vector sum{}, squares{}, least = Vector{} + infinity, most = Vector{} - infinity;
    } even, odd;
    const auto take = [&](auto& partial, std::size_t i) __attribute__((always_inline)) {
      Vector value;
      std::memcpy(&value, values + i, sizeof(value));
      partial.sum += value - centre;
      partial.squares += (value - centre) * (value - centre);
      partial.least = value < partial.least ? value : partial.least;
      partial.most = value > partial.most ? value : partial.most;
    };
    for (std::size_t i = first; i < done; i += lanes) {
      take(even, i);
      take(odd, i + Width);
    }
    const auto keep = [&](const auto& partial, std::size_t lane) __attribute__((always_inline)) {
      std::memcpy(&sum[lane], &partial.sum, sizeof(Vector));
      std::memcpy(&squares[lane], &partial.squares, sizeof(Vector));
      std::memcpy(&least[lane], &partial.least, sizeof(Vector));
      std::memcpy(&most[lane], &partial.most, sizeof(Vector));
    };
    keep(even, first);
    keep(odd, first + Width);
  }
  for (std::size_t lane = 0; done + lane < count; ++lane) {
    const double value = values[done + lane];
    sum[lane] += value - centre;
    squares[lane] += (value - centre) * (value - centre);
    least[lane] = std::min(least[lane], value);
    most[lane] = std::max(most[lane], value);
  }
  Moments all{0, 0, infinity, -infinity};
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    all = {all.sum + sum[lane], all.squares + squares[lane], std::min(all.least, least[lane]),
           std::max(all.most, most[lane])};
  }
  return all;
}

[[gnu::always_inline]] inline void bin_row(const double* values, std::size_t count, Axis axis,
                                           std::int32_t* bins) {
  const double per_width = 1 / axis.width;
  const double centre = axis.centre;
  if (axis.is_logarithmic) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i)
      bins[i] = bin_at(static_cast<double>(bits_of(values[i]) - bits_of(centre)) * per_width);
    return;
  }
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) bins[i] = bin_at((values[i] - centre) * per_width);
}

}  // namespace

void to_polar(const double* re, const double* im, double scale, std::complex<double> direction,
              std::span<double> magnitudes, std::span<double> angles, support::VectorUnit unit) {
  support::run_on(unit, [=](auto) {
    polar_row(re, im, scale, direction.real(), direction.imag(), magnitudes.size(), magnitudes.data(),
              angles.data());
  });
}

void widen(std::span<const double> values, double scale, double offset, double* lowest, double* highest,
           support::VectorUnit unit) {
  support::run_on(unit,
                  [=](auto) { widen_row(values.data(), values.size(), scale, offset, lowest, highest); });
}

Moments moments_of(std::span<const double> values, double centre, support::VectorUnit unit) {
  return support::run_on(unit, [=](auto chosen) {
    return moments_of_row<lanes_of(chosen())>(values.data(), values.size(), centre);
  });
}

Axis Axis::around(std::span<double> pilot, bool is_logarithmic) {
  // The smallest width, relative to the size of the values. Smaller differences are rounding errors.
  constexpr double finest = 0x1p-40;
  if (pilot.empty()) return {1, is_logarithmic ? 0x1p52 : 1, is_logarithmic};
  std::ranges::sort(pilot);
  const auto at = [&](std::size_t sixths) {
    const double value = pilot[(pilot.size() - 1) * sixths / 6];
    return is_logarithmic ? static_cast<double>(bits_of(value)) : value;
  };
  // Two thirds of a normal distribution are within about one standard deviation of the median.
  const double spread = at(5) > at(1) ? at(5) - at(1) : at(6) - at(0);
  const double size = is_logarithmic ? 0x1p52 : std::max(1.0, std::abs(at(3)));
  const double width = std::ldexp(1.0, std::ilogb(std::max(spread / 2, finest * size)));
  const double centre = std::round(4 * at(3) / width) * width / 4;
  return {is_logarithmic ? std::bit_cast<double>(static_cast<std::int64_t>(centre)) : centre, width,
          is_logarithmic};
}

void Axis::find_bins(std::span<const double> values, std::int32_t* bins, support::VectorUnit unit) const {
  support::run_on(unit, [&](auto) { bin_row(values.data(), values.size(), *this, bins); });
}

std::int32_t Axis::bin_of(double value) const {
  std::int32_t bin = 0;
  find_bins(std::span(&value, 1), &bin, support::VectorUnit::baseline);
  return bin;
}

double Axis::edge(std::int32_t bin) const {
  const double widths = std::bit_cast<double>(bits_of(1) + (std::abs(std::int64_t{bin}) << bin_shift)) - 1;
  const double distance = std::copysign(widths * width, bin);
  if (!is_logarithmic) return centre + distance;
  const auto from = static_cast<double>(bits_of(centre));
  const double bits = std::clamp(from + distance, 0.0, static_cast<double>(bits_of(infinity)));
  return std::bit_cast<double>(static_cast<std::int64_t>(bits));
}

}  // namespace symsens::analysis
