// Runs a tape in double-double arithmetic with error bounds, at one point in each lane of a vector.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ir/tape/bytecode.hpp"
#include "support/vector_unit.hpp"

namespace symsens::runtime {

class BallTape {
 public:
  static constexpr std::size_t lanes = 8;
  using Row = std::array<double, lanes>;

  /// The exact value of a result is within `radius` of a number that rounds to `value`.
  struct Result {
    Row value;
    Row radius;
  };

  /// The tape must have no uniforms.
  explicit BallTape(const ir::Tape& tape, support::VectorUnit unit = support::host_vector_unit());

  /// False if the tape calls a function that this arithmetic does not have, or if the vector unit has no
  /// fused multiply-add.
  bool can_run() const { return can_run_; }
  /// `inputs` are the parameters and then the frequency.
  std::vector<Result> run(std::span<const Row> inputs) const;

 private:
  ir::Bytecode code_;
  std::size_t result_count_;
  support::VectorUnit unit_;
  bool can_run_;
};

}  // namespace symsens::runtime
