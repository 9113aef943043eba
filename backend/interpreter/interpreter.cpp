#include "backend/interpreter/interpreter.hpp"

#include "ir/tape/interpret.hpp"
#include "support/tuning.hpp"

namespace symsens::backend {
namespace {

using ir::Opcode;
using ir::Step;

constexpr std::size_t points_per_step(support::VectorUnit unit) {
  return tuning::code::interpreted_vectors * lanes_of(unit);
}

struct Program {
  /// Its registers are offsets into the work memory.
  ir::Bytecode code;
  ir::Addressing addressing{};
};

/// The registers, inputs and results of the points from number `point` on.
template <support::VectorUnit Unit>
struct VectorMachine {
  using Lane = std::size_t;

  const ir::Frame& frame;
  double* work;
  ir::Addressing addressing;
  std::size_t point;

  /// `target` is either an operand's own register or separate from it, so the lanes are independent.
  template <class Value>
  [[gnu::always_inline]] static void fill(double* target, Value value) {
#pragma omp simd simdlen(lanes_of(Unit))
    for (Lane i = 0; i < points_per_step(Unit); ++i) target[i] = value(i);
  }

  [[gnu::always_inline]] static void copy(const double* row, double* target) {
    fill(target, [=](Lane i) { return row[i]; });
  }

  template <class Operation>
  [[gnu::always_inline]] void compute(const Step& step, Operation operation) const {
    const double* a = work + step.sources[0];
    const double* b = work + step.sources[1];
    const double* c = work + step.sources[2];
    fill(work + step.target, [=](Lane i) { return operation(a[i], b[i], c[i]); });
  }

  [[gnu::always_inline]] void set(const Step& step, double value) const {
    fill(work + step.target, [=](Lane) { return value; });
  }

  [[gnu::always_inline]] void load(const Step& step) const {
    if (step.opcode == Opcode::uniform) return set(step, frame.uniforms[step.index()]);
    const double* row = step.opcode == Opcode::frequency ? frame.hertz
                        : addressing == ir::Addressing::arrays
                            ? frame.arrays[step.index()] + frame.first
                            : frame.parameters + step.index() * frame.parameter_stride;
    copy(row + point, work + step.target);
  }

  [[gnu::always_inline]] void store(const Step& step) const {
    const double* value = work + step.sources[0];
    const std::size_t index = step.index();
    if (step.opcode == Opcode::error_estimate) return copy(value, frame.error_estimates + point);
    if (addressing == ir::Addressing::rows)
      return copy(value, frame.results + index * frame.result_stride + point);
    double* parts = frame.results + index / 2 * frame.result_stride + 2 * point + index % 2;
    for (Lane i = 0; i < points_per_step(Unit); ++i) parts[2 * i] = value[i];
  }
};

class Interpreter final : public ir::Engine {
 public:
  Interpreter(const ir::Tape& tape, support::VectorUnit unit, ir::Addressing addressing)
      : program_{ir::to_compact_bytecode(tape, points_per_step(unit)), addressing}, unit_(unit) {}

  std::size_t lanes() const override { return points_per_step(unit_); }
  std::size_t work_size() const override { return program_.code.register_count - 1 + lanes(); }

  void run(const ir::Frame& frame) const override {
    support::run_on(unit_, [&](auto unit) __attribute__((always_inline)) {
      const ir::DoubleArithmetic<has_fma(unit())> math;
      for (std::size_t point = 0; point < frame.count; point += points_per_step(unit())) {
        const VectorMachine<unit()> machine{frame, frame.work, program_.addressing, point};
        ir::interpret(program_.code, math, machine);
      }
    });
  }

 private:
  Program program_;
  support::VectorUnit unit_;
};

}  // namespace

std::unique_ptr<ir::Engine> make_interpreter(const ir::Tape& tape, support::VectorUnit unit,
                                             ir::Addressing addressing) {
  return std::make_unique<Interpreter>(tape, unit, addressing);
}

}  // namespace symsens::backend
