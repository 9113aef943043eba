#include <cmath>
#include <future>

#include "backend/interpreter/interpreter.hpp"
#include "backend/llvm/jit.hpp"
#include "backend/llvm/pair_results.hpp"
#include "backend/llvm/spill_plan.hpp"
#include "tests/backend/random_tape.hpp"
#include "tests/harness/catch.hpp"

namespace symsens::testing {
namespace {

using support::VectorUnit;

constexpr double untouched = 12345;

/// Runs a batch on unaligned rows of unequal strides. Counts the wrong numbers, and the writes out of bounds.
std::size_t count_faults(const ir::Engine& engine, const ir::Tape& tape, VectorUnit unit,
                         ir::Addressing addressing = {}) {
  const std::size_t entry = addressing == ir::Addressing::arrays ? 2 : 1;
  const std::size_t count = 2 * engine.lanes();
  const std::size_t in_stride = count + 3;
  const std::size_t out_stride = count + 1;
  const std::vector<double> inputs = random_numbers(1, (tape.parameter_count + 1) * in_stride);
  const std::vector<double> uniforms = random_numbers(2, tape.uniform_count);
  const double* hertz = &inputs[tape.parameter_count * in_stride];
  std::vector<double> outputs((tape.result_count + 1) * out_stride, untouched);
  std::vector<double> expected = outputs;
  std::vector<double> memory(engine.work_size() + 9, untouched);
  double* work = memory.data();
  while (reinterpret_cast<std::uintptr_t>(work) % 64 != 0) ++work;

  std::vector<const double*> arrays(tape.parameter_count);
  for (std::size_t p = 0; p < arrays.size(); ++p) arrays[p] = &inputs[p * in_stride];

  engine.run({count, inputs.data() + 1, in_stride, hertz, uniforms.data(), outputs.data(), entry * out_stride,
              &outputs[tape.result_count * out_stride], work, arrays.data(), 1});

  for (std::size_t i = 0; i < count; ++i) {
    Point point{{}, hertz[i], uniforms};
    for (std::size_t p = 0; p < tape.parameter_count; ++p)
      point.parameters.push_back(inputs[p * in_stride + 1 + i]);
    const std::vector<double> stored = walk(tape, point, has_fma(unit));
    for (std::size_t r = 0; r < tape.result_count; ++r)
      expected[entry * (r / entry * out_stride + i) + r % entry] = stored[r];
    expected[tape.result_count * out_stride + i] = stored.back();
  }
  return count_differences(outputs, expected) + (work[engine.work_size()] == untouched ? 0 : 1);
}

TEST_CASE("both engines give the bits of a scalar walk, on every vector unit of the host") {
  for (const VectorUnit unit : {VectorUnit::baseline, VectorUnit::avx2, VectorUnit::avx512}) {
    if (unit > support::host_vector_unit()) continue;
    for (const unsigned size : {1, 10, 40, 150, 600, 3000, 7000}) {
      CAPTURE(unit, size);
      ir::Tape tape = random_tape(size, size, 3);
      CHECK(count_faults(*backend::make_interpreter(tape, unit), tape, unit) == 0);
      CHECK(count_faults(*backend::compile_native(tape, unit), tape, unit) == 0);
      if (size <= 3000) CHECK(count_faults(*backend::compile_scalar(tape, unit), tape, unit) == 0);
      if (tape.result_count % 2 != 0) {
        tape.append({.opcode = ir::Opcode::result,
                     .index = static_cast<std::uint32_t>(tape.result_count++),
                     .slots = {ir::ValueId(0)}});
      }
      constexpr ir::Addressing arrays = ir::Addressing::arrays;
      CHECK(count_faults(*backend::make_interpreter(tape, unit, arrays), tape, unit, arrays) == 0);
      CHECK(count_faults(*backend::compile_native(tape, unit, arrays), tape, unit, arrays) == 0);
    }
  }
}

TEST_CASE("a tape long enough to be compiled in parts and run in turns gives the same bits") {
  const ir::Tape tape = random_tape(9, 16000, 3);
  CHECK(count_faults(*backend::compile_native(tape), tape, support::host_vector_unit()) == 0);
}

TEST_CASE("the two stores of a complex result are never separated by the end of a chunk") {
  using ir::Opcode;
  ir::Tape tape{.parameter_count = 1, .result_count = 2};
  const ir::ValueId a = tape.append({.opcode = Opcode::parameter});
  tape.append({.opcode = Opcode::result, .index = 1, .slots = {a}});
  const ir::ValueId sum = tape.append({.opcode = Opcode::add, .slots = {a, a}});
  tape.append({.opcode = Opcode::result, .index = 0, .slots = {sum}});
  const ir::Tape paired = backend::pair_results(tape, 3);
  CHECK(paired.instructions.at(3) == ir::Instruction{.opcode = Opcode::result, .slots = {ir::ValueId(1)}});
  CHECK(paired.instructions.at(4) == tape.instructions[1]);
}

TEST_CASE("the value that leaves its register is the one needed last") {
  using ir::Opcode;
  ir::Tape tape;
  const ir::ValueId a = tape.append({.opcode = Opcode::parameter, .index = 0});
  const ir::ValueId b = tape.append({.opcode = Opcode::parameter, .index = 1});
  const ir::ValueId c = tape.append({.opcode = Opcode::parameter, .index = 2});
  const ir::ValueId sum = tape.append({.opcode = Opcode::add, .slots = {a, c}});
  tape.append({.opcode = Opcode::multiply_add, .slots = {sum, b, b}});

  const auto tight = backend::plan_spills(tape, 100, 2);
  CHECK(tight[b.index()].is_stored);
  CHECK(std::ranges::count_if(tight, &backend::SpillDecision::is_stored) == 1);
  CHECK(tight.back().reloads == std::array{false, true, false});
  CHECK(std::ranges::none_of(backend::plan_spills(tape, 100, 3), &backend::SpillDecision::is_stored));
  CHECK(backend::plan_spills(tape, 4, 3).back().reloads == std::array{true, true, false});
}

TEST_CASE("random tapes mostly compute finite numbers, so agreement on them means something") {
  const ir::Tape tape = random_tape(5000, 5000, 0);
  const std::vector<double> stored = walk(tape, {random_numbers(1, tape.parameter_count), 0.7}, true);
  CHECK(std::ranges::count_if(stored, [](double x) { return std::isnormal(x); }) > std::ssize(stored) / 2);
}

TEST_CASE("an empty batch touches no memory") {
  const ir::Tape tape = random_tape(1, 50, 1);
  CHECK_NOTHROW(backend::compile_native(tape)->run({}));
  CHECK_NOTHROW(backend::make_interpreter(tape)->run({}));
}

TEST_CASE("threads compile, run and free kernels at once") {
  const auto job = [](unsigned seed) {
    std::size_t faults = 0;
    for (unsigned round = 0; round < 4; ++round) {
      const ir::Tape tape = random_tape(10 * seed + round, 200, 2);
      faults += count_faults(*backend::compile_native(tape), tape, support::host_vector_unit());
    }
    return faults;
  };
  std::array<std::future<std::size_t>, 4> jobs;
  for (unsigned seed = 0; seed < jobs.size(); ++seed)
    jobs.at(seed) = std::async(std::launch::async, job, seed);
  for (auto& finished : jobs) CHECK(finished.get() == 0);
}

TEST_CASE("the LLVM IR has the unit's width, bounded functions, and the same text every time") {
  const ir::Tape tape = random_tape(3, 7000, 1);
  const std::string text = backend::print_llvm(tape, VectorUnit::avx512);
  CHECK(text.find("@llvm.fma.v8f64") != std::string::npos);
  CHECK(text.find("@chunk2(") != std::string::npos);
  CHECK((text == backend::print_llvm(tape, VectorUnit::avx512)));
}

}  // namespace
}  // namespace symsens::testing
