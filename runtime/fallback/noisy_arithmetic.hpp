// Double-double numbers with a sample of their error, as a number type for ir::interpret().
//
// A ball adds the errors of all paths to a result. In a long elimination most of those errors cancel, and
// the radius grows exponentially while the true error does not.
//
// This arithmetic instead compares two runs, as the runs in MPFR do. The second run adds random noise to each
// result, `noise_bits` above its rounding error, and is stored as its `deviation` from the first. Deviations
// have signs, so they cancel where the true errors do. A deviation is typically a million times the true
// error, and is smaller than that error with a probability below one in a million. It is not a bound.
#pragma once

#include <cmath>
#include <limits>

#include "runtime/fallback/ball_arithmetic.hpp"
#include "runtime/fallback/precise_tape.hpp"
#include "support/random.hpp"

namespace symsens::runtime {

struct Noisy {
  double high = 0;
  double low = 0;
  double deviation = 0;

  double_double::Wide centre() const { return {high, low}; }
  /// What the noise is proportional to. The second term is for the rounding of the deviation itself, in which
  /// the noise could otherwise get lost.
  double weight() const { return std::fma(0x1p50, std::abs(deviation), std::abs(high)); }
};

class NoisyArithmetic {
 public:
  using Number = Noisy;

  /// Draws the noise of the next operation. All lanes share it, so a point's results do not depend on its
  /// lane.
  void draw() {
    draw_ = 2 * random_.unit() - 1;
    noise_ = draw_ * (BallArithmetic::unit * (1U << noise_bits));
  }

  static Noisy negate(Noisy a) { return {-a.high, -a.low, -a.deviation}; }

  Noisy add(Noisy a, Noisy b) const {
    return around(double_double::sum(a.centre(), b.centre()),
                  std::fma(noise_, a.weight() + b.weight(), a.deviation + b.deviation));
  }

  Noisy subtract(Noisy a, Noisy b) const { return add(a, negate(b)); }

  Noisy multiply(Noisy a, Noisy b) const {
    return around(double_double::product(a.centre(), b.centre()), deviation_of_product(a, b));
  }

  Noisy multiply_add(Noisy a, Noisy b, Noisy c) const {
    return around(double_double::product_sum(a.centre(), b.centre(), c.centre()),
                  std::fma(noise_, c.weight(), deviation_of_product(a, b) + c.deviation));
  }

  Noisy divide(Noisy a, Noisy b) const {
    const double quotient = a.high / b.high;
    const double inverse = 1 / (is_distinct(b) ? b.high : 0);
    const double gain = std::abs(inverse);
    const double weight = gain * std::fma(std::abs(quotient), b.weight(), a.weight());
    const double lost = double_double::underflow(a.weight(), 1) * (1 + gain);
    const double inherited = std::fma(-quotient, b.deviation, a.deviation) * inverse;
    return around(double_double::quotient(a.centre(), b.centre(), inverse),
                  std::fma(noise_, weight, std::fma(draw_, lost, inherited)));
  }

  Noisy peak(Noisy a, Noisy b) const {
    const Ball ball = BallArithmetic::peak(ball_of(a), ball_of(b));
    const bool is_first = std::abs(a.high) > std::abs(b.high);
    const double high = is_first ? a.high : b.high;
    const double deviation = is_first ? a.deviation : b.deviation;
    // False if the other operand may be the larger one, or if either is not finite.
    const bool is_clear =
        std::abs(std::abs(a.high) - std::abs(b.high)) > std::fma(0x1p-50, ball.high, ball.radius);
    return {ball.high, ball.low,
            is_clear ? (high < 0 ? -deviation : deviation)
                     : std::copysign(ball.radius, draw_) * (1 + std::abs(draw_))};
  }

  static Noisy less(Noisy a, Noisy b) {
    const Ball ball = BallArithmetic::less(ball_of(a), ball_of(b));
    return {ball.high, ball.low, ball.radius};
  }

  static Noisy select(Noisy a, Noisy b, Noisy c) {
    const Ball ball =
        BallArithmetic::select(ball_of(a), {b.high, b.low, b.deviation}, {c.high, c.low, c.deviation});
    return {ball.high, ball.low, ball.radius};
  }

  /// The only function is the square root.
  Noisy call(ir::Function /*function*/, Noisy a, Noisy /*b*/) const {
    const double root = std::sqrt(a.high);
    const double slope = 0.5 / (is_distinct(a) ? root : 0);
    const double deviation = std::fma(draw_, double_double::underflow(1, 1), a.deviation);
    return around(double_double::square_root(a.centre(), root, slope),
                  slope * std::fma(noise_, 2 * a.weight(), deviation));
  }

 private:
  static Noisy around(double_double::Wide centre, double deviation) {
    return {centre.high, centre.low, deviation};
  }
  static Ball ball_of(Noisy a) { return {a.high, a.low, std::abs(a.deviation)}; }

  /// Whether it is so far from zero that a quotient or a root is nearly linear in its deviation.
  static bool is_distinct(Noisy a) { return std::abs(a.high) > 1024 * std::abs(a.deviation); }

  double deviation_of_product(Noisy a, Noisy b) const {
    const double inherited = std::fma(a.high + a.deviation, b.deviation, b.high * a.deviation);
    const double lost = double_double::underflow(a.weight(), b.weight());
    const double weight =
        std::fma(a.weight(), std::abs(b.high) + std::abs(b.deviation), std::abs(a.high) * b.weight());
    return std::fma(noise_, weight, std::fma(draw_, lost, inherited));
  }

  support::Random random_{1};
  /// Uniform from -1 to 1, and the same times the size of the noise.
  double draw_ = 0;
  double noise_ = 0;
};

}  // namespace symsens::runtime
