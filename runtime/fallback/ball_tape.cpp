#include "runtime/fallback/ball_tape.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <type_traits>

#include "ir/tape/interpret.hpp"
#include "runtime/fallback/ball_arithmetic.hpp"
#include "runtime/fallback/noisy_arithmetic.hpp"

namespace symsens::runtime {
namespace {

using ir::Opcode;
using ir::Step;

constexpr std::size_t lanes = BallTape::lanes;
constexpr std::size_t register_size = sizeof(BallTape::Register) / sizeof(double);

/// An operation takes so many instructions that the processor sees only a few steps at a time. So each block
/// of the tape is sorted by depth, which makes neighbours independent, and then by opcode, which makes the
/// interpreter's jumps predictable.
ir::Tape interleaved(const ir::Tape& tape) {
  constexpr std::size_t block = 512;  // Larger blocks gain little, and need more registers.
  const std::size_t size = tape.instructions.size();
  std::vector<std::size_t> depths(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (const ir::ValueId operand : tape.instructions[i].operands()) {
      if (operand.index() / block == i / block) depths[i] = std::max(depths[i], depths[operand.index()] + 1);
    }
  }
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) {
    return std::tuple(i / block, depths[i], tape.instructions[i].opcode);
  });
  ir::Tape sorted = tape;
  sorted.instructions.clear();
  std::vector<ir::ValueId> places(size);
  for (const std::size_t i : order) {
    ir::Instruction instruction = tape.instructions[i];
    for (ir::ValueId& operand : instruction.operands()) operand = places[operand.index()];
    places[i] = sorted.append(instruction);
  }
  return sorted;
}

template <class Arithmetic>
struct LaneMachine {
  using Number = typename Arithmetic::Number;

  Arithmetic& math;
  std::span<const BallTape::Row> inputs;
  double* work;
  BallTape::Result* results;

  [[gnu::always_inline]] static Number read(const double* source, std::size_t i) {
    return {source[i], source[lanes + i], source[2 * lanes + i]};
  }

  /// The target is either an operand's own register or separate from it, so the lanes are independent.
  template <class Value>
  [[gnu::always_inline]] void fill(const Step& step, Value value) const {
    double* const target = work + step.target;
#pragma omp simd
    for (std::size_t i = 0; i < lanes; ++i) {
      const auto [high, low, error] = value(i);
      target[i] = high;
      target[lanes + i] = low;
      target[2 * lanes + i] = error;
    }
  }

  template <class Operation>
  [[gnu::always_inline]] void compute(const Step& step, Operation operation) const {
    if constexpr (std::is_same_v<Arithmetic, NoisyArithmetic>) math.draw();
    const double* a = work + step.sources[0];
    const double* b = work + step.sources[1];
    const double* c = work + step.sources[2];
    fill(step, [=](std::size_t i)
                   __attribute__((always_inline)) { return operation(read(a, i), read(b, i), read(c, i)); });
  }

  [[gnu::always_inline]] void set(const Step& step, double value) const {
    fill(step, [=](std::size_t) { return Number{value}; });
  }

  [[gnu::always_inline]] void load(const Step& step) const {
    const double* row = (step.opcode == Opcode::frequency ? inputs.back() : inputs[step.index()]).data();
    fill(step, [=](std::size_t i) { return Number{row[i]}; });
  }

  [[gnu::always_inline]] void store(const Step& step) const {
    if (step.opcode != Opcode::result) return;
    const double* source = work + step.sources[0];
    double* const value = results[step.index()].value.data();
    double* const radius = results[step.index()].radius.data();
#pragma omp simd
    for (std::size_t i = 0; i < lanes; ++i) {
      value[i] = source[i];
      // Each operation can round an inherited radius down by a few units in its last place.
      radius[i] = std::abs(source[2 * lanes + i]) * (1 + 0x1p-16);
    }
  }
};

template <class Arithmetic>
void run_lanes(support::VectorUnit unit, const ir::Bytecode& code, std::span<const BallTape::Row> inputs,
               double* work, BallTape::Result* results) {
  support::run_on(unit, [&](auto chosen) __attribute__((always_inline)) {
    Arithmetic math;
    const LaneMachine<Arithmetic> machine{math, inputs, work, results};
    if constexpr (has_fma(chosen())) ir::interpret(code, math, machine);
  });
}

}  // namespace

BallTape::BallTape(const ir::Tape& tape, support::VectorUnit unit)
    : code_(ir::to_compact_bytecode(interleaved(tape), register_size)),
      result_count_(tape.result_count),
      unit_(unit),
      can_run_(has_fma(unit) && std::ranges::all_of(code_.steps, [](const Step& step) {
                 return step.opcode != Opcode::call || BallArithmetic::has(step.function);
               })) {}

std::vector<BallTape::Result> BallTape::run(std::span<const Row> inputs) const {
  std::vector<Result> results(result_count_);
  run(inputs, Errors::bounded, make_memory(), results);
  return results;
}

BallTape::Memory BallTape::make_memory() const {
  return Memory(new Register[code_.register_count / register_size + 1]);
}

void BallTape::run(std::span<const Row> inputs, Errors errors, const Memory& memory,
                   std::span<Result> results) const {
  const auto run_with = errors == Errors::bounded ? run_lanes<BallArithmetic> : run_lanes<NoisyArithmetic>;
  run_with(unit_, code_, inputs, reinterpret_cast<double*>(memory.get()), results.data());
}

}  // namespace symsens::runtime
