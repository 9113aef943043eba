// Numbers that are the sum of two doubles, with about 106 bits. No operation has a branch, so a loop over
// lanes becomes vector code.
//
// The errors are in units of u^2, where u = 2^-53, and hold unless a product underflows.
#pragma once

#include <cmath>

namespace symsens::runtime::double_double {

/// The magnitude of `low` is at most u times that of `high`.
struct Wide {
  double high = 0;
  double low = 0;
};

/// Exact if `high` is a multiple of the last digit of `low`. That also holds after a cancellation, because
/// the difference of two near numbers is a multiple of their last digit.
inline Wide normalized(double high, double low) {
  const double sum = high + low;
  return {sum, low - (sum - high)};
}

/// The error is at most 3 (|a| + |b|).
inline Wide sum(Wide a, Wide b) {
  const double high = a.high + b.high;
  const double part = high - a.high;
  return normalized(high, ((a.high - (high - part)) + (b.high - part)) + (a.low + b.low));
}

/// The low part can be three times too large.
inline Wide raw_product(Wide a, Wide b) {
  const double high = a.high * b.high;
  return {high, std::fma(a.high, b.low, std::fma(a.low, b.high, std::fma(a.high, b.high, -high)))};
}

/// The error is at most 6 |a b|.
inline Wide product(Wide a, Wide b) {
  const auto [high, low] = raw_product(a, b);
  return normalized(high, low);
}

/// The error is at most 13 |a b| + 3 |c|.
inline Wide product_sum(Wide a, Wide b, Wide c) { return sum(raw_product(a, b), c); }

/// `inverse` is 1 / b.high. The error is at most 14 |a / b|, or 23 |a / b| if `inverse` is subnormal.
inline Wide quotient(Wide a, Wide b, double inverse) {
  const double high = a.high / b.high;
  return normalized(high, std::fma(-high, b.low, std::fma(-high, b.high, a.high) + a.low) * inverse);
}

/// `root` is that of a.high, and `slope` is 1 / (2 root). The error is at most 6 root.
inline Wide square_root(Wide a, double root, double slope) {
  return normalized(root, (std::fma(-root, root, a.high) + a.low) * slope);
}

/// Bounds the error from the underflow of a product of numbers with these magnitudes. It is zero if one of
/// them is, so exact zeros stay exact. Otherwise it is from 2^-974 to 2^-900.
inline double underflow(double a, double b) {
  const double least = a < b ? a : b;
  return (least < 0x1p-1000 ? least : 0x1p-1000) * 0x1p100;
}

}  // namespace symsens::runtime::double_double
