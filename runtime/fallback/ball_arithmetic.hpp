// Double-double numbers with an error bound, as a number type for ir::interpret().
//
// A Ball is the set of the numbers within `radius` of `high` + `low`. Each operation adds its own rounding
// error, about 2^-104 of its operands, to the radius that it inherits. So the radius of a result bounds its
// whole error, including terms that were lost in a sum. An operation that cannot give a bound returns a
// radius that is infinite or NaN.
//
// No operation has a branch, so a loop over lanes becomes vector code.
#pragma once

#include <cmath>
#include <limits>

#include "ir/function.hpp"

namespace symsens::runtime {

struct Ball {
  double high = 0;
  double low = 0;
  double radius = 0;
};

struct BallArithmetic {
  using Number = Ball;

  static Ball negate(Ball a) { return {-a.high, -a.low, a.radius}; }

  static Ball add(Ball a, Ball b) {
    const double sum = a.high + b.high;
    const double part = sum - a.high;
    const double rest = ((a.high - (sum - part)) + (b.high - part)) + (a.low + b.low);
    return normalized(sum, rest, std::fma(unit, std::abs(a.high) + std::abs(b.high), a.radius + b.radius));
  }

  static Ball subtract(Ball a, Ball b) { return add(a, negate(b)); }

  static Ball multiply(Ball a, Ball b) {
    const double product = a.high * b.high;
    const double rest = std::fma(a.high, b.low, std::fma(a.low, b.high, std::fma(a.high, b.high, -product)));
    const double reach = std::abs(a.high) + a.radius;
    const double inherited = std::fma(reach, b.radius, std::abs(b.high) * a.radius);
    return normalized(product, rest,
                      std::fma(unit, std::abs(product), inherited) +
                          underflow(reach, std::abs(b.high) + b.radius, product));
  }

  static Ball divide(Ball a, Ball b) {
    const double quotient = a.high / b.high;
    const double remainder = std::fma(-quotient, b.low, std::fma(-quotient, b.high, a.high) + a.low);
    const double size = std::abs(quotient);
    // If the divisor may be zero, this is infinite.
    const double inverse = 1 / (std::abs(b.high) > 2 * b.radius ? b.high : 0);
    const double reach = std::abs(a.high) + a.radius;
    const double inherited =
        2 * std::abs(inverse) * (std::fma(size, b.radius, a.radius) + underflow(reach, 1, a.high));
    return normalized(quotient, remainder * inverse,
                      std::fma(2 * unit, size, inherited) + underflow(reach, 1, quotient));
  }

  static Ball multiply_add(Ball a, Ball b, Ball c) { return add(multiply(a, b), c); }

  static Ball peak(Ball a, Ball b) {
    const bool is_first = std::abs(a.high) > std::abs(b.high);
    const double high = is_first ? a.high : b.high;
    const double low = is_first ? a.low : b.low;
    return {std::abs(high), high < 0 ? -low : low,
            std::fma(unit, std::abs(high), a.radius + b.radius) +
                (std::abs(a.high) == std::abs(b.high) ? std::abs(a.low) + std::abs(b.low) : 0)};
  }

  static Ball less(Ball a, Ball b) {
    const Ball gap = subtract(b, a);
    const bool are_exact = a.radius + b.radius + std::abs(a.low) + std::abs(b.low) == 0;
    return {gap.high > 0 ? 1.0 : 0.0, 0, are_exact || std::abs(gap.high) > 2 * gap.radius ? 0 : unbounded};
  }

  static Ball select(Ball a, Ball b, Ball c) {
    const bool is_first = a.high != 0;
    const bool is_certain = a.radius == 0 || std::abs(a.high) > 2 * a.radius;
    return {is_first ? b.high : c.high, is_first ? b.low : c.low,
            !is_certain ? unbounded
            : is_first  ? b.radius
                        : c.radius};
  }

  /// The only function is the square root.
  static bool has(ir::Function function) { return function == ir::Function::sqrt; }

  static Ball call(ir::Function /*function*/, Ball a, Ball /*b*/) {
    const double root = std::sqrt(a.high);
    const double slope = 0.5 / (a.high > 2 * a.radius ? root : 0);
    const double inherited = 2 * slope * (a.radius + underflow(1, 1, a.high));
    return normalized(root, (std::fma(-root, root, a.high) + a.low) * slope,
                      std::fma(2 * unit, root, inherited));
  }

 private:
  /// Eight times the square of the unit roundoff. That is more than any one sum or product needs, and the
  /// rest covers the rounding of the radius itself.
  static constexpr double unit = 0x1p-103;
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  /// Near the end of a double's range, the low part loses bits. An exact zero operand has no such error.
  static double underflow(double a, double b, double result) {
    constexpr double least = 0x1p-900;
    return a != 0 && b != 0 && std::abs(result) < least ? least : 0;
  }

  /// The magnitude of `low` may exceed that of `high` after a cancellation.
  static Ball normalized(double high, double low, double radius) {
    const double sum = high + low;
    const double part = sum - high;
    return {sum, (high - (sum - part)) + (low - part), radius};
  }
};

}  // namespace symsens::runtime
