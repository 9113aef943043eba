// Gaussian elimination with fixed pivots, and its error estimate.

#include <fmt/core.h>

#include "ir/verify/verify.hpp"
#include "passes/eliminate/eliminate.hpp"
#include "passes/eliminate/guard.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/graph_text.hpp"
#include "tests/passes/circuit_problem.hpp"

namespace symsens::passes {
namespace {

ir::Program eliminated(const Problem& problem, const Strategy& strategy = {}) {
  const ir::System system = assemble(problem.network, problem.ports, assembly_for_elimination(problem));
  ir::Program program = eliminated_program(problem, system, strategy);
  ir::verify(program);
  return program;
}

std::size_t ladder_operations(int sections) {
  std::string cards = fmt::format("I1 0 n0 AC 1\nR0 n0 0 1\n.output V(n{})\n", sections);
  for (int i = 1; i <= sections; ++i) cards += fmt::format("R{0} n{1} n{0} 1\nC{0} n{0} 0 1\n", i, i - 1);
  const ir::Program program = eliminated(testing::problem_of(cards));
  return count_operations(program.graph, program.results).total();
}

}  // namespace

TEST_CASE("elimination gives the derivatives of a low-pass filter with every strategy") {
  const Strategy strategy = GENERATE(Strategy{}, Strategy{0.3, 64, 7}, Strategy{.defers_ports = true});
  testing::check_low_pass(eliminated(testing::problem_of(testing::low_pass, GENERATE(0, 1, 2)), strategy));
}

TEST_CASE("a ladder is eliminated without fill-in") {
  CHECK(ladder_operations(200) < 2 * ladder_operations(100) + 50);
}

TEST_CASE("a milliohm between two teraohms loses no digits") {
  const Problem problem =
      testing::problem_of("I1 0 a AC 1\nR1 a 0 1T\nR2 a b 1m\nR3 b 0 1T\n.output V(b)\n", 0);
  const ir::Program program = eliminated(problem);
  testing::check_close(ir::evaluate(program.graph, program.results, problem.domain.values, {}),
                       std::array{testing::Complex(5e11)});
}

TEST_CASE("the error estimate of an elimination flags a point next to a pole") {
  const Problem problem = testing::problem_of(testing::lossless_tank);
  const ir::Program program = eliminated(problem);
  CHECK(testing::error_estimate_at(program, problem.domain.values, {0, 1.5}) < 1e-3);
  CHECK(testing::error_estimate_at(program, problem.domain.values, {0, 1 + 1e-12}) > 1);
}

TEST_CASE("a weight is exclusive if no other weight has its parameters") {
  const testing::TextGraph text("parameters a b\n%1 = s * b\nw = -a\nw = b\nw = %1\nw = 2\n");
  CHECK(exclusive_weights(text.graph, text.values()) == std::set{-text.root(0)});
}

TEST_CASE("a mesh takes fewer operations if its source and its probe are eliminated late") {
  constexpr int side = 6;
  std::string cards = fmt::format("I1 0 n0 AC 1\n.output V(n{})\n", side * side - 1);
  for (int i = 0; i < side * side; ++i) {
    cards += fmt::format("C{0} n{0} 0 1\n", i);
    if (i % side > 0) cards += fmt::format("Rh{0} n{0} n{1} 1\n", i, i - 1);
    if (i >= side) cards += fmt::format("Rv{0} n{0} n{1} 1\n", i, i - side);
  }
  const auto operations = [&](bool defers_ports) {
    const ir::Program program = eliminated(testing::problem_of(cards), {.defers_ports = defers_ports});
    return count_operations(program.graph, program.results).total();
  };
  CHECK(operations(true) < operations(false));
}

TEST_CASE("an elimination without an adjoint gives the value, and flags a point next to a pole") {
  const auto value_only = [](const Problem& problem) {
    ir::Program program = value_only_program(
        problem, assemble(problem.network, problem.ports, assembly_for_elimination(problem)), {});
    ir::verify(program);
    return program;
  };
  testing::check_low_pass(value_only(testing::problem_of(testing::low_pass, 0)));
  const Problem tank = testing::problem_of(testing::lossless_tank, 0);
  CHECK(testing::error_estimate_at(value_only(tank), tank.domain.values, {0, 1.5}) < 1e-3);
  CHECK(testing::error_estimate_at(value_only(tank), tank.domain.values, {0, 1 + 1e-9}) > 1);
}

}  // namespace symsens::passes
