// Kernels far from the values that they were compiled for, and the choice between the methods.

#include <fmt/core.h>

#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

constexpr int a_million_in_bits = 20;

std::string stiff_mesh(int side) {
  std::string cards = "I1 0 n0_0 AC 1p\n.ac dec 1 1m 1k\n";
  for (int i = 0; i < side * side; ++i) {
    const auto [x, y] = std::div(i, side);
    cards += fmt::format("Rl{0}_{1} n{0}_{1} 0 {2}t\n", x, y, 1 + i % 3);
    if (x > 0) cards += fmt::format("Rv{0}_{1} n{0}_{1} n{2}_{1} {3}m\n", x, y, x - 1, 1 + i % 5);
    if (y > 0) cards += fmt::format("Rh{0}_{1} n{0}_{1} n{0}_{2} {3}m\n", x, y, y - 1, 1 + i % 7);
  }
  return cards;
}

}  // namespace

TEST_CASE("parameters up to a million times off nominal give the exact answer") {
  const Method method = GENERATE(Method::extract, Method::eliminate);
  int points = 0;
  int redone = 0;
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    const oracle::Design nominal =
        random_design(seed, seed % 4 == 0 ? oracle::Mix::passive : oracle::Mix::everything, 5);
    if (!solve_exactly(nominal, 1, 0).is_nonsingular) continue;
    const Kernel kernel =
        compile(Circuit::parse(nominal.netlist()), {.method = method, .engine = Engine::interpreter});
    std::mt19937 random(seed);
    for (int trial = 0; trial < 3; ++trial) {
      oracle::Design design = nominal;
      design.scatter(a_million_in_bits, random);
      INFO("seed " << seed << ", trial " << trial << "\n" << design.netlist());
      const Point point = evaluate(kernel, 1e3, design.parameters());
      REQUIRE(scaled_error(point, solve_exactly(design, 1e3, 1), design.parameters()) < 1e-9);
      ++points;
      redone += point.status == PointStatus::redone ? 1 : 0;
    }
  }
  CHECK(points > 200);
  CHECK(redone > 0);
  CHECK(redone < points / 2);
}

TEST_CASE("a pivot that resonates exactly is flagged and recomputed") {
  // At 1 / (2 pi) Hz the inner node's admittance is 1/j + j, so the branch is a short.
  const Kernel kernel =
      compile_text("V1 in 0 AC 1\nR1 in a 3\nL1 a m 1\nC1 m out 1\nR2 out 0 1\n.ac dec 1 1m 100\n",
                   {.method = Method::eliminate});
  const double resonance = 1 / s_at(1).imag();
  for (const double detuning : {0.0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3}) {
    const Point point = evaluate(kernel, resonance * (1 + detuning));
    const Complex s = s_at(resonance * (1 + detuning));
    const Complex value = 1.0 / (4.0 + s + 1.0 / s);
    CHECK(relative_error(point.value(), value) < 1e-11);
    CHECK(relative_error(point.derivative(1), -s * value * value) < 1e-11);
  }
}

TEST_CASE("a voltage that cancels completely at several precisions is not reported as zero") {
  // Elimination subtracts two node voltages that agree in their first 100 or 250 digits.
  const double wire = GENERATE(1e-100, 1e-250);
  const Kernel kernel = compile_text("V1 in 0 AC 1\nR1 in a 1\nR2 a b 1\nR3 b 0 2\n",
                                     {.outputs = {"V(a,b)"}, .order = 0, .method = Method::eliminate});
  CHECK(relative_error(evaluate(kernel, 1, {1, wire, 2}).value(), wire / 3) < 1e-15);
}

TEST_CASE("every method takes zero values and 0 Hz at run time, and reports a pole") {
  const Method method = GENERATE(Method::extract, Method::eliminate);
  const Kernel kernel =
      compile_text("V1 in 0 AC 1\nR1 in a 10\nL1 a out 1m\nR2 out 0 30\nC1 out 0 1u\n", {.method = method});
  CHECK(relative_error(evaluate(kernel, 0).value(), 0.75) < 1e-15);
  const Point shorted = evaluate(kernel, 1e3, {0, 0, 30, 0});
  CHECK(relative_error(shorted.value(), 1) < 1e-15);
  CHECK(relative_error(shorted.derivative(1), -s_at(1e3) / 30.0) < 1e-15);
  CHECK(evaluate(kernel, 1e3, {10, 0, -10, 0}).status == PointStatus::singular);
  CHECK(evaluate(kernel, 1e3, {0, 0, 0, 1e-6}).status == PointStatus::singular);
}

TEST_CASE("a nominal value of zero does not make every point of an eliminated kernel slow") {
  const Point point = evaluate(
      compile_text("V1 in 0 AC 1\nR1 in a 0\nR2 a out 1k\nC1 out 0 1n\n", {.method = Method::eliminate}),
      1e3);
  CHECK(point.status == PointStatus::ok);
  CHECK(relative_error(point.derivative(0), point.derivative(1)) < 1e-12);
}

TEST_CASE("milliohms beside teraohms cost elimination no digits, at any width") {
  constexpr int side = 14;
  const Kernel kernel =
      compile_text(stiff_mesh(side), {.outputs = {"V(n13_13)"}, .engine = Engine::interpreter});
  double leakage = 0;
  for (int i = 0; i < side * side; ++i) leakage += 1e-12 / (1 + i % 3);
  const Point point = evaluate(kernel, 1);
  CHECK(kernel.info().method == Method::eliminate);
  CHECK(point.status == PointStatus::ok);
  // The wires' share is about 1e-13.
  CHECK(relative_error(point.value(), 1e-12 / leakage) < 1e-12);
}

TEST_CASE("the automatic choice is the cheaper method, unless that is inaccurate") {
  const auto chosen = [](const Circuit& circuit) {
    return compile(circuit, {.engine = Engine::interpreter}).info();
  };
  CHECK(chosen(example("star")).method == Method::extract);
  CHECK(chosen(example("ua741")).method == Method::eliminate);
  CHECK(chosen(example("ua741")).operations < 4000);
  // The voltage across a milliohm is a difference of two nearly equal ones.
  const KernelInfo across_wire = compile_text(stiff_mesh(3), {.outputs = {"V(n0_0,n0_1)"}}).info();
  CHECK(across_wire.method == Method::extract);
  CHECK_THAT(across_wire.reasons.at(0), Catch::Matchers::Contains("loses"));
}

TEST_CASE("a kernel for the value alone has no adjoint, and is exact where its value is zero") {
  const Kernel value = compile(example("ua741"), {.order = 0, .engine = Engine::interpreter});
  const Kernel jacobian = compile(example("ua741"), {.engine = Engine::interpreter});
  CHECK_THAT(value.info().reasons.at(0), Catch::Matchers::Contains("without an adjoint"));
  CHECK(3 * value.info().operations < 2 * jacobian.info().operations);
  CHECK(relative_error(evaluate(value, 1e5).value(), evaluate(jacobian, 1e5).value()) < 1e-12);

  const Point blocked = evaluate(
      compile_text("V1 in 0 AC 1\nC1 in out 1u\nR1 out 0 1k\n", {.order = 0, .method = Method::eliminate}),
      0);
  CHECK(blocked.status != PointStatus::singular);
  CHECK(blocked.value() == 0.0);
}

}  // namespace symsens::test
