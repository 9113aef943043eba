// The sampled errors of double-double arithmetic, against exact rational numbers.

#include <gmpxx.h>

#include "runtime/fallback/ball_tape.hpp"
#include "runtime/fallback/noisy_arithmetic.hpp"
#include "tests/harness/catch.hpp"

namespace symsens::runtime {
namespace {

struct Tracked {
  Noisy noisy;
  mpq_class exact;
};

}  // namespace

TEST_CASE("a deviation is above the true error in any sequence of operations") {
  // The last range reaches the underflow of the low parts.
  const int decades = GENERATE(1, 12, 40, 150);
  support::Random random(decades);
  NoisyArithmetic math;
  std::size_t tight = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::vector<Tracked> values;
    while (values.size() < 3) {
      const double x = std::pow(10, decades * (2 * random.unit() - 1));
      values.push_back({{x}, x});
    }
    while (values.size() < 14) {
      const auto [a, x] = values[random.below(values.size())];
      const auto [b, y] = values[random.below(values.size())];
      const auto [c, z] = values[random.below(values.size())];
      const std::size_t kind = random.below(6);
      math.draw();
      if (kind == 0) values.push_back({math.add(a, b), x + y});
      if (kind == 1) values.push_back({math.subtract(a, b), x - y});
      if (kind == 2) values.push_back({math.multiply(a, b), x * y});
      if (kind == 3 && y != 0) values.push_back({math.divide(a, b), x / y});
      if (kind == 4) values.push_back({math.multiply_add(a, b, c), x * y + z});
      if (kind == 5) values.push_back({math.peak(a, b), std::max<mpq_class>(abs(x), abs(y))});
      const auto& [last, exact] = values.back();
      CAPTURE(trial, kind, last.high, last.deviation);
      REQUIRE((!std::isfinite(last.high + last.deviation) ||
               abs(exact - last.high - last.low) <= std::abs(last.deviation)));
    }
    tight += std::abs(values.back().noisy.deviation) < 1e-20 * std::abs(values.back().noisy.high) ? 1 : 0;
  }
  CHECK(tight > 250);
}

TEST_CASE("noise stays small where a radius explodes") {
  // Each turn of a point by the angle of (0.6, 0.8) makes a radius 1.4 times larger.
  ir::Tape tape{.parameter_count = 2, .result_count = 1};
  const ir::ValueId cosine = tape.append({.opcode = ir::Opcode::parameter, .index = 0});
  const ir::ValueId sine = tape.append({.opcode = ir::Opcode::parameter, .index = 1});
  const auto apply = [&](ir::Opcode opcode, std::array<ir::ValueId, 3> slots) {
    return tape.append({.opcode = opcode, .slots = slots});
  };
  std::array point{cosine, sine};
  std::array<mpq_class, 2> exact{0.6, 0.8};
  for (int turn = 0; turn < 400; ++turn) {
    const auto [x, y] = point;
    point = {apply(ir::Opcode::multiply_subtract, {x, cosine, apply(ir::Opcode::multiply, {y, sine})}),
             apply(ir::Opcode::multiply_add, {x, sine, apply(ir::Opcode::multiply, {y, cosine})})};
    exact = {exact[0] * 0.6 - exact[1] * 0.8, exact[0] * 0.8 + exact[1] * 0.6};
  }
  apply(ir::Opcode::result, {point[0]});
  const BallTape balls(tape);
  if (!balls.can_run()) return;
  std::vector<BallTape::Row> inputs(3);
  inputs[0].fill(0.6);
  inputs[1].fill(0.8);
  std::vector<BallTape::Result> results = balls.run(inputs);
  CHECK(results[0].radius[0] > 1);
  balls.run(inputs, BallTape::Errors::sampled, balls.make_memory(), results);
  CHECK(results[0].radius[0] < 1e-20);
  CHECK(results[0].radius[0] == results[0].radius.back());
  CHECK(abs(exact[0] - results[0].value[0]) < 1e-16);
}

}  // namespace symsens::runtime
