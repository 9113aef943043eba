// The error bounds of double-double arithmetic, against exact rational numbers.

#include <gmpxx.h>

#include "ir/text/tape_text.hpp"
#include "runtime/fallback/ball_arithmetic.hpp"
#include "runtime/fallback/fallback.hpp"
#include "support/random.hpp"
#include "tests/harness/catch.hpp"

namespace symsens::runtime {
namespace {

using Math = BallArithmetic;

struct Tracked {
  Ball ball;
  mpq_class exact;
};

bool contains(const Ball& ball, const mpq_class& exact) {
  return !std::isfinite(ball.radius + ball.high) || abs(exact - ball.high - ball.low) <= ball.radius;
}

/// The instructions define %f from %x and %y.
Fallback fallback_of(const std::string& instructions) {
  const auto make_tape = [=] {
    return ir::parse_tape("parameters 2\n%x = parameter 0\n%y = parameter 1\n" + instructions +
                          "\nresult 0 %f");
  };
  return {make_tape,
          ir::ResultList({{"f", ir::ValueType::real}}),
          {0, 0},
          {ir::ParameterId(0), ir::ParameterId(1)}};
}

}  // namespace

TEST_CASE("a ball contains the exact result of any sequence of operations") {
  // The last range reaches the underflow of the low parts.
  const int decades = GENERATE(1, 12, 150);
  support::Random random(decades);
  std::size_t tight = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::vector<Tracked> values;
    while (values.size() < 3) {
      const double x = std::pow(10, decades * (2 * random.unit() - 1));
      values.push_back({{x}, x});
    }
    while (values.size() < 14) {
      const Tracked a = values[random.below(values.size())];
      const Tracked b = values[random.below(values.size())];
      const std::size_t kind = random.below(7);
      if (kind == 0) values.push_back({Math::add(a.ball, b.ball), a.exact + b.exact});
      if (kind == 1) values.push_back({Math::subtract(a.ball, b.ball), a.exact - b.exact});
      if (kind == 2) values.push_back({Math::multiply(a.ball, b.ball), a.exact * b.exact});
      if (kind == 3 && b.exact != 0) values.push_back({Math::divide(a.ball, b.ball), a.exact / b.exact});
      if (kind == 4)
        values.push_back({Math::peak(a.ball, b.ball), std::max<mpq_class>(abs(a.exact), abs(b.exact))});
      if (kind >= 5) {
        // The second kind cancels the product's high part.
        const double rounded = -(a.ball.high * b.ball.high);
        const Tracked c = kind == 6 && std::isfinite(rounded) ? Tracked{{rounded}, rounded}
                                                              : values[random.below(values.size())];
        values.push_back({Math::multiply_add(a.ball, b.ball, c.ball), a.exact * b.exact + c.exact});
      }
      REQUIRE(contains(values.back().ball, values.back().exact));
    }
    tight += values.back().ball.radius < 1e-25 * std::abs(values.back().ball.high) ? 1 : 0;
  }
  CHECK(tight > 500);
}

TEST_CASE("a ball contains the quotients of the ends of its operands") {
  for (const double share : {1e-20, 1e-9, 0.1, 0.49}) {
    const Ball a{3, 0, 3 * share};
    const Ball b{-7, 0, 7 * share};
    const Ball quotient = Math::divide(a, b);
    CHECK(contains(quotient, (mpq_class(3) + a.radius) / (mpq_class(-7) + b.radius)));
    CHECK(contains(quotient, (mpq_class(3) - a.radius) / (mpq_class(-7) - b.radius)));
    CHECK(std::isfinite(quotient.radius));
  }
}

TEST_CASE("a square root has a bound, and an uncertain comparison has none") {
  const Ball root = Math::call(ir::Function::sqrt, {2}, {});
  CHECK(contains(Math::multiply(root, root), 2));
  CHECK(root.radius < 1e-30);
  CHECK(Math::less({1}, {1}).radius == 0);
  CHECK(Math::less({1}, root).high == 1);
  CHECK(std::isinf(Math::less({2}, Math::multiply(root, root)).radius));
  CHECK(std::isinf(Math::select(Math::subtract(root, root), {1}, {2}).radius));
}

TEST_CASE("each point of a group gets the precision that it needs") {
  const Fallback fallback = fallback_of("%sum = add %x %y\n%f = sub %sum %x");
  std::vector<std::vector<double>> points;
  for (const double x : {1.0, 1e5, 1e10, 1e30, 1e300}) points.push_back({x, 1 / x, 0});
  const std::vector<std::vector<double>> results = fallback.recompute_points(points);
  for (std::size_t i = 0; i < points.size(); ++i) CHECK(results.at(i) == std::vector{points[i][1]});
}

TEST_CASE("a result whose steps leave the range of a double is still found") {
  const Fallback fallback = fallback_of("%1 = mul %x %x\n%2 = div %1 %y\n%f = div %2 %y");
  for (const double x : {1e-160, 1e-200, 1e200})
    CHECK(fallback.recompute_point(std::array{x, x / 4, 0.0}) == std::vector{16.0});
}

}  // namespace symsens::runtime
