#include "passes/lower/screen.hpp"

#include <algorithm>
#include <cmath>

#include "ir/tape/interpret.hpp"

namespace symsens::passes {
namespace {

constexpr std::size_t lanes = 8;
using Lanes = std::array<double, lanes>;

struct Machine {
  std::span<const ir::ParameterId> inputs;
  std::vector<Lanes> registers;
  std::array<const SamplePoint*, lanes> points{};
  Lanes error_estimates{};

  template <class Operation>
  void compute(const ir::Step& step, Operation operation) {
    const auto [a, b, c] = step.sources;
    Lanes result;
    for (std::size_t i = 0; i < lanes; ++i)
      result[i] = operation(registers[a][i], registers[b][i], registers[c][i]);
    registers[step.target] = result;
  }
  void set(const ir::Step& step, double value) { registers[step.target].fill(value); }
  void load(const ir::Step& step) {
    std::ranges::transform(points, registers[step.target].begin(), [&](const SamplePoint* point) {
      return step.opcode == ir::Opcode::frequency ? point->hertz
                                                  : point->values[inputs[step.index()].index()];
    });
  }
  void store(const ir::Step& step) {
    if (step.opcode == ir::Opcode::error_estimate) error_estimates = registers[step.sources[0]];
  }
};

}  // namespace

std::vector<double> error_estimates_at(const ir::Tape& tape, std::span<const ir::ParameterId> inputs,
                                       std::span<const SamplePoint> points) {
  const ir::Bytecode code = ir::to_compact_bytecode(tape);
  const ir::DoubleArithmetic<false> math;
  Machine machine{inputs, std::vector<Lanes>(code.register_count)};
  std::vector<double> estimates;
  for (std::size_t first = 0; first < points.size(); first += lanes) {
    for (std::size_t i = 0; i < lanes; ++i)
      machine.points.at(i) = &points[std::min(first + i, points.size() - 1)];
    ir::interpret(code, math, machine);
    for (const double estimate : machine.error_estimates)
      estimates.push_back(std::isnan(estimate) ? INFINITY : estimate);
  }
  estimates.resize(points.size());
  return estimates;
}

}  // namespace symsens::passes
