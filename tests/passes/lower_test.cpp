// The steps of lowering, each from a text to a text.

#include <algorithm>
#include <cmath>

#include "ir/text/tape_text.hpp"
#include "passes/lower/cost.hpp"
#include "passes/lower/hoist.hpp"
#include "passes/lower/scale.hpp"
#include "passes/lower/schedule.hpp"
#include "passes/lower/screen.hpp"
#include "passes/lower/select.hpp"
#include "passes/lower/simulate.hpp"
#include "passes/lower/split.hpp"
#include "passes/lower/stage.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/graph_text.hpp"

namespace symsens::passes {
namespace {

using ir::parse_tape;

std::string split(std::string_view text, ir::ValueType type = ir::ValueType::complex) {
  const testing::TextGraph graph(text);
  return print(split_complex(graph.program(type)), graph.parameters);
}

std::string selected(std::string_view text) {
  ir::Program program = testing::TextGraph(text).program(ir::ValueType::real);
  program.is_real = true;
  return print(select_instructions(program));
}

}  // namespace

TEST_CASE("splitting drops the parts that are known to be zero") {
  CHECK(split("parameters G C\n%1 = s * C\n%2 = G + %1\ny = %2\n") ==
        "parameters G C hertz\n%1 = hertz * 6.283185307179586\n%2 = %1 * C\nre y = G\nim y = %2\n");
}

TEST_CASE("splitting gives a real result one expression") {
  CHECK(split("parameters a b\n%1 = j * b\n%2 = a + %1\n%3 = norm(%2)\ny = %3\n", ir::ValueType::real) ==
        "parameters a b hertz\n%1 = a * a\n%2 = b * b\n%3 = %1 + %2\ny = %3\n");
}

TEST_CASE("splitting watches the squared magnitude of a complex divisor") {
  const ir::Program real = split_complex(
      testing::TextGraph("parameters a b\n%1 = j * b\n%2 = a + %1\n%3 = 1 / %2\ny = %3\n").program());
  REQUIRE(real.watched.size() == 1);
  CHECK(print(real.graph, real.watched[0], std::vector<ir::Parameter>{{"a"}, {"b"}}) ==
        "((a * a) + (b * b))");
}

TEST_CASE("a product with one user fuses with it, and signs cost nothing") {
  CHECK(selected("parameters a b c\n%1 = a * b\n%2 = c + %1\ny = -%2\n") ==
        "parameters 3\n%0 = parameter 0\n%1 = parameter 1\n%2 = parameter 2\n%3 = fnmsub %0 %1 %2\nresult 0 "
        "%3\n");
}

TEST_CASE("a product with two users is computed once") {
  CHECK(selected("parameters a b\n%1 = a * b\n%2 = a - %1\ny = %1\nz = %2\n") ==
        "parameters 2\n%0 = parameter 0\n%1 = parameter 1\n%2 = mul %0 %1\n%3 = sub %0 %2\nresult 0 "
        "%2\nresult 1 %3\n");
}

TEST_CASE("scheduling delays loads, moves stores up, and drops dead code") {
  const ir::Tape tape = parse_tape(R"(
    parameters 3
    %a = parameter 0
    %b = parameter 1
    %c = parameter 2
    %dead = div %a %c
    %ab = mul %a %b
    %bc = add %b %c
    result 0 %ab
    result 1 %bc)");
  CHECK(print(schedule(tape)) ==
        "parameters 3\n%0 = parameter 0\n%1 = parameter 1\n%2 = mul %0 %1\nresult 0 %2\n"
        "%4 = parameter 2\n%5 = add %1 %4\nresult 1 %5\n");
}

TEST_CASE("scheduling delays a sum of parameters until it is needed") {
  const ir::Tape tape = parse_tape(R"(
    parameters 3
    %a = parameter 0
    %b = parameter 1
    %c = parameter 2
    %sum = add %a %b
    %all = add %sum %c
    %ab = mul %a %b
    %y = mul %ab %all
    result 0 %y)");
  CHECK(print(schedule(tape)) ==
        "parameters 3\n%0 = parameter 0\n%1 = parameter 1\n%2 = mul %0 %1\n%3 = add %0 %1\n"
        "%4 = parameter 2\n%5 = add %3 %4\n%6 = mul %2 %5\nresult 0 %6\n");
}

TEST_CASE("a long chain is spread over the work before it, and a short one stays in place") {
  constexpr std::uint32_t others = 200;
  const auto tape_with_chain = [](int length) {
    ir::Tape tape{.result_count = others + 1};
    const ir::ValueId x = tape.append({.opcode = ir::Opcode::frequency});
    for (std::uint32_t i = 0; i < others; ++i)
      tape.append({.opcode = ir::Opcode::result, .index = i, .slots = {x}});
    ir::ValueId last = x;
    for (int i = 0; i < length; ++i) last = tape.append({.opcode = ir::Opcode::multiply, .slots = {last, x}});
    tape.append({.opcode = ir::Opcode::result, .index = others, .slots = {last}});
    return tape;
  };
  CHECK(hoist_long_chains(tape_with_chain(2)).instructions == tape_with_chain(2).instructions);
  const ir::Tape hoisted = hoist_long_chains(tape_with_chain(30));
  const auto first = std::ranges::find(hoisted.instructions, ir::Opcode::multiply, &ir::Instruction::opcode);
  CHECK(first - hoisted.instructions.begin() < others - 50);
  CHECK(first[1].opcode == ir::Opcode::result);
  CHECK(Simulator(hoisted).run(std::array{2.0}, Rounding::to_double).results.back() == 0x1p31);
}

TEST_CASE("screening gives the error estimate at each point, and infinity for NaN") {
  const ir::Tape tape =
      parse_tape("parameters 1\n%p = parameter 0\n%f = frequency\n%e = div %p %f\nerror_estimate %e");
  std::vector<SamplePoint> points{{{7, 0}, 0}};
  std::vector<double> expected{INFINITY};
  for (int i = 1; i < 11; ++i) {
    points.push_back({{7, 2.0 * i}, 2});
    expected.push_back(i);
  }
  CHECK(error_estimates_at(tape, std::array{ir::ParameterId(1)}, points) == expected);
}

TEST_CASE("a bounded result is not watched") {
  const ir::Tape tape =
      parse_tape("parameters 2\n%0 = parameter 0\n%1 = parameter 1\nresult 0 %0\nresult 1 %1");
  CHECK(print(gather_error_estimates(tape, Watch::in_pairs, {true, false})) ==
        "parameters 2\n%0 = parameter 0\n%1 = parameter 1\nresult 0 %0\nresult 1 %1\n%4 = sub %1 "
        "%1\nerror_estimate %4\n");
}

TEST_CASE("error estimates and watched values are gathered into one store") {
  const ir::Tape tape = parse_tape(
      "parameters 2\n%0 = parameter 0\n%1 = parameter 1\nerror_estimate %0\nresult 0 %1\nwatch %0");
  CHECK(print(gather_error_estimates(tape)) ==
        "parameters 2\n%0 = parameter 0\n%1 = parameter 1\nresult 0 %1\n"
        "%3 = add %1 %0\n%4 = sub %3 %3\n%5 = add %0 %4\nerror_estimate %5\n");
}

TEST_CASE("staging moves what does not depend on the frequency into the set-up") {
  const StagedTape staged = stage(parse_tape(R"(
    parameters 2
    %r = parameter 0
    %c = parameter 1
    %f = frequency
    %rc = mul %r %c
    %y = mul %rc %f
    result 0 %y
    error_estimate %y)"));
  CHECK(print(staged.set_up) ==
        "parameters 2\n%0 = parameter 0\n%1 = parameter 1\n%2 = mul %0 %1\nresult 0 %2\n");
  CHECK(print(staged.per_frequency) ==
        "uniforms 1\n%0 = frequency\n%1 = uniform 0\n%2 = mul %1 %0\nresult 0 %2\nerror_estimate %2\n");
}

TEST_CASE("staging for a grid puts each operation at the outermost level that it can have") {
  const GridTapes tapes = stage_for_grid(parse_tape(R"(
    parameters 3
    %r = parameter 0
    %c = parameter 1
    %z = parameter 2
    %f = frequency
    %rc = mul %r %c
    %zf = div %z %f
    %y = add %rc %zf
    result 0 %y
    error_estimate %y)"),
                                         2);
  CHECK(print(tapes.per_set) ==
        "parameters 2\n%0 = parameter 0\n%1 = parameter 1\n%2 = mul %0 %1\nresult 0 %2\n%4 = constant "
        "0\nerror_estimate %4\n");
  CHECK(print(tapes.per_frequency) ==
        "parameters 2\n%0 = parameter 0\n%1 = parameter 1\n%2 = div %0 %1\nresult 0 %2\n");
  CHECK(print(tapes.per_point) ==
        "parameters 1\nuniforms 1\n%0 = parameter 0\n%1 = uniform 0\n%2 = add %0 %1\nresult 0 "
        "%2\nerror_estimate %2\n");
}

TEST_CASE("the fused instructions have the signs of their names") {
  const auto [mnemonic, value] =
      GENERATE(table<std::string, double>({{"fmadd", 7}, {"fmsub", 5}, {"fnmadd", -5}, {"fnmsub", -7}}));
  const Simulator simulator(parse_tape("%a = constant 2\n%b = constant 3\n%c = constant 1\n%y = " + mnemonic +
                                       " %a %b %c\nresult 0 %y"));
  CHECK(simulator.run(std::array{0.0}, Rounding::to_double).results[0] == value);
}

TEST_CASE("the simulator rounds as its target does") {
  const Simulator simulator(
      parse_tape("%x = frequency\n%one = constant 1\n%y = fmsub %x %x %one\nresult 0 %y"));
  const auto at = [&](double x, Rounding rounding) {
    return simulator.run(std::array{x}, rounding).results[0];
  };
  CHECK(at(1 + 0x1p-30, Rounding::to_double) == 0x1p-29 + 0x1p-60);
  CHECK(at(1 + 0x1p-15, Rounding::to_float) == 0x1p-14 + 0x1p-30);
  CHECK(at(1 + 0x1p-15, Rounding::to_float_unfused) == 0x1p-14);
  CHECK(std::isinf(at(0x1p100, Rounding::to_float)));
  CHECK(at(0x1p100, Rounding::to_float_digits) == 0x1p200);
}

TEST_CASE("scaling lets floats compute a quotient whose terms underflow") {
  const ir::Tape tape = parse_tape(R"(
    parameters 2
    %a = parameter 0
    %b = parameter 1
    %aa = mul %a %a
    %bb = mul %b %b
    %y = div %aa %bb
    result 0 %y)");
  const Inputs inputs{0x3p-90, 0x1p-90, 1};
  CHECK(std::isnan(Simulator(tape).run(inputs, Rounding::to_float).results[0]));
  CHECK(Simulator(scale_for_float(tape, std::array{inputs})).run(inputs, Rounding::to_float).results[0] == 9);
}

TEST_CASE("a chain of dependent operations costs more than independent ones") {
  const auto cycles = [](bool is_chain) {
    ir::Tape tape;
    ir::ValueId last = tape.append({ir::Opcode::frequency});
    for (int i = 0; i < 1000; ++i)
      last = tape.append(
          {.opcode = ir::Opcode::multiply, .slots = {is_chain ? last : ir::ValueId(0), ir::ValueId(0)}});
    tape.append({.opcode = ir::Opcode::result, .slots = {last}});
    return estimated_cycles(tape);
  };
  CHECK(cycles(true) > 4 * cycles(false));
}

}  // namespace symsens::passes
