#include "runtime/fallback/ball_tape.hpp"

#include <algorithm>

#include "ir/tape/interpret.hpp"
#include "runtime/fallback/ball_arithmetic.hpp"
#include "support/aligned_buffer.hpp"

namespace symsens::runtime {
namespace {

using ir::Opcode;
using ir::Step;

constexpr std::size_t lanes = BallTape::lanes;
/// A register is a row of high parts, a row of low parts and a row of radii.
constexpr std::size_t register_size = 3 * lanes;

struct BallMachine {
  std::span<const BallTape::Row> inputs;
  double* work;
  BallTape::Result* results;

  [[gnu::always_inline]] static Ball read(const double* source, std::size_t i) {
    return {source[i], source[lanes + i], source[2 * lanes + i]};
  }

  /// The target is either an operand's own register or separate from it, so the lanes are independent.
  template <class Value>
  [[gnu::always_inline]] void fill(const Step& step, Value value) const {
    double* const target = work + step.target;
#pragma omp simd
    for (std::size_t i = 0; i < lanes; ++i) {
      const Ball ball = value(i);
      target[i] = ball.high;
      target[lanes + i] = ball.low;
      target[2 * lanes + i] = ball.radius;
    }
  }

  template <class Operation>
  [[gnu::always_inline]] void compute(const Step& step, Operation operation) const {
    const double* a = work + step.sources[0];
    const double* b = work + step.sources[1];
    const double* c = work + step.sources[2];
    fill(step, [=](std::size_t i)
                   __attribute__((always_inline)) { return operation(read(a, i), read(b, i), read(c, i)); });
  }

  [[gnu::always_inline]] void set(const Step& step, double value) const {
    fill(step, [=](std::size_t) { return Ball{value}; });
  }

  [[gnu::always_inline]] void load(const Step& step) const {
    const BallTape::Row& row = step.opcode == Opcode::frequency ? inputs.back() : inputs[step.index()];
    fill(step, [&](std::size_t i) { return Ball{row[i]}; });
  }

  [[gnu::always_inline]] void store(const Step& step) const {
    if (step.opcode != Opcode::result) return;
    const double* source = work + step.sources[0];
    std::copy_n(source, lanes, results[step.index()].value.begin());
    std::copy_n(source + 2 * lanes, lanes, results[step.index()].radius.begin());
  }
};

}  // namespace

BallTape::BallTape(const ir::Tape& tape, support::VectorUnit unit)
    : code_(ir::to_compact_bytecode(tape, register_size)),
      result_count_(tape.result_count),
      unit_(unit),
      can_run_(has_fma(unit) && std::ranges::all_of(code_.steps, [](const Step& step) {
                 return step.opcode != Opcode::call || BallArithmetic::has(step.function);
               })) {}

std::vector<BallTape::Result> BallTape::run(std::span<const Row> inputs) const {
  support::AlignedBuffer work(code_.register_count - 1 + register_size);
  std::vector<Result> results(result_count_);
  const BallMachine machine{inputs, work.data(), results.data()};
  support::run_on(unit_, [&](auto unit) __attribute__((always_inline)) {
    const BallArithmetic math;
    if constexpr (has_fma(unit())) ir::interpret(code_, math, machine);
  });
  return results;
}

}  // namespace symsens::runtime
