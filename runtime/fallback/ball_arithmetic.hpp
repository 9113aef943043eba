// Double-double numbers with an error bound, as a number type for ir::interpret().
//
// A Ball is the set of the numbers within `radius` of `high` + `low`. Each operation adds its own rounding
// error, about 2^-103 of its operands, to the radius that it inherits. So the radius of a result bounds its
// whole error, including terms that were lost in a sum. An operation that cannot give a bound returns a
// radius that is infinite or NaN.
#pragma once

#include <cmath>
#include <limits>

#include "ir/function.hpp"
#include "runtime/fallback/double_double.hpp"

namespace symsens::runtime {

struct Ball {
  double high = 0;
  double low = 0;
  double radius = 0;

  double_double::Wide centre() const { return {high, low}; }
  /// The largest magnitude in the ball.
  double reach() const { return std::abs(high) + radius; }
};

struct BallArithmetic {
  using Number = Ball;

  static Ball negate(Ball a) { return {-a.high, -a.low, a.radius}; }

  static Ball add(Ball a, Ball b) {
    return around(double_double::sum(a.centre(), b.centre()),
                  std::fma(unit, std::abs(a.high) + std::abs(b.high), a.radius + b.radius));
  }

  static Ball subtract(Ball a, Ball b) { return add(a, negate(b)); }

  static Ball multiply(Ball a, Ball b) {
    return around(double_double::product(a.centre(), b.centre()),
                  std::fma(unit, std::abs(a.high * b.high), inherited_by_product(a, b)));
  }

  static Ball multiply_add(Ball a, Ball b, Ball c) {
    const double size = std::abs(a.high * b.high) + std::abs(c.high);
    return around(double_double::product_sum(a.centre(), b.centre(), c.centre()),
                  std::fma(2 * unit, size, inherited_by_product(a, b) + c.radius));
  }

  static Ball divide(Ball a, Ball b) {
    const double size = std::abs(a.high / b.high);
    // If the divisor may be zero, this is infinite.
    const double inverse = 1 / (std::abs(b.high) > 2 * b.radius ? b.high : 0);
    // At least 1 / |b| throughout the ball, because 1 / (1 - x) <= 1 + 2 x up to x = 1/2.
    const double gain = std::abs(inverse) * std::fma(2 * b.radius, std::abs(inverse), 1 + 0x1p-48);
    const double lost = double_double::underflow(a.reach(), 1);
    return around(double_double::quotient(a.centre(), b.centre(), inverse),
                  std::fma(3 * unit, size, std::fma(gain, std::fma(size, b.radius, a.radius) + lost, lost)));
  }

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
    const double inherited = 2 * slope * (a.radius + double_double::underflow(1, 1));
    return around(double_double::square_root(a.centre(), root, slope), std::fma(2 * unit, root, inherited));
  }

  /// Eight times the square of the unit roundoff. That is more than any one sum or product needs, and the
  /// rest covers the rounding of the radius itself.
  static constexpr double unit = 0x1p-103;

 private:
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  static Ball around(double_double::Wide centre, double radius) { return {centre.high, centre.low, radius}; }

  static double inherited_by_product(Ball a, Ball b) {
    return std::fma(a.reach(), b.radius,
                    std::fma(std::abs(b.high), a.radius, double_double::underflow(a.reach(), b.reach())));
  }
};

}  // namespace symsens::runtime
