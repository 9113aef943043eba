// Options::precise gives each derivative its own digits.

#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

/// How many results have fewer than six correct digits.
int count_inaccurate(const Point& point, const oracle::Answer& answer) {
  int count = 0;
  for (std::size_t o = 0; o < answer.outputs.size(); ++o) {
    for (std::size_t k = 0; k < answer.outputs[o].size(); ++k)
      count += std::abs(point.outputs[o][k] - answer.outputs[o][k]) <= 1e-6 * std::abs(answer.outputs[o][k])
                   ? 0
                   : 1;
  }
  return count;
}

}  // namespace

TEST_CASE("a precise kernel gives six digits of every derivative, with values over ten decades") {
  const Method method = GENERATE(Method::extract, Method::eliminate);
  int inaccurate_without = 0;
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    oracle::Design design =
        random_design(seed, seed % 3 == 0 ? oracle::Mix::passive : oracle::Mix::everything);
    design.scatter(16, random);
    const int order = seed % 8 == 0 ? 2 : 1;
    const oracle::Answer answer = solve_exactly(design, 700, order);
    if (!answer.is_nonsingular) continue;
    INFO("seed " << seed << "\n" << design.netlist());
    const Circuit circuit = Circuit::parse(design.netlist());
    const Point plain =
        evaluate(compile(circuit, {.order = order, .method = method, .engine = Engine::interpreter}), 700);
    const Point precise =
        evaluate(compile(circuit, {.order = order, .method = method, .precise = true}), 700);
    inaccurate_without += count_inaccurate(plain, answer);
    REQUIRE(count_inaccurate(precise, answer) == 0);
    REQUIRE(precise.status == plain.status);
  }
  CHECK(inaccurate_without > 10);
}

}  // namespace symsens::test
