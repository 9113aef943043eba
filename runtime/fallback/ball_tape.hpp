// Runs a tape in double-double arithmetic with error bounds, at one point in each lane of a vector.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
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
  struct alignas(64) Result {
    Row value;
    Row radius;
  };

  enum class Errors : std::uint8_t {
    bounded,  ///< By balls.
    sampled,  ///< By noise. A radius is then far above the error, but only with a high probability.
  };

  /// The high parts, the low parts and the errors of a number.
  struct alignas(64) Register {
    std::array<Row, 3> rows;
  };
  using Memory = std::unique_ptr<Register[]>;  // NOLINT(*-avoid-c-arrays): a vector would fill it with zeros.

  /// The tape must have no uniforms.
  explicit BallTape(const ir::Tape& tape, support::VectorUnit unit = support::host_vector_unit());

  /// False if the tape calls a function that this arithmetic does not have, or if the vector unit has no
  /// fused multiply-add.
  bool can_run() const { return can_run_; }
  /// `inputs` are the parameters and then the frequency.
  std::vector<Result> run(std::span<const Row> inputs) const;

  Memory make_memory() const;
  /// The same without an allocation.
  void run(std::span<const Row> inputs, Errors errors, const Memory& memory, std::span<Result> results) const;

 private:
  ir::Bytecode code_;
  std::size_t result_count_;
  support::VectorUnit unit_;
  bool can_run_;
};

}  // namespace symsens::runtime
