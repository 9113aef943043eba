// Computes the part of a grid that depends only on the frequency, and keeps it for the next call.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/fallback/ball_tape.hpp"
#include "runtime/set_up.hpp"

namespace symsens::runtime {

/// A tape that runs in double-double arithmetic, with the values of its parameters.
struct NominalTable {
  BallTape tape;
  std::vector<double> values;
};

class FrequencyStage {
 public:
  struct Cache {
    std::vector<double> hertz;
    /// Those of each frequency in turn.
    std::vector<double> uniforms;
  };

  /// The parameters of `tape` are the value and the radius of each result of the table, and then the
  /// frequency.
  FrequencyStage(std::optional<NominalTable> table, const ir::Tape& tape, bool fuses);

  std::size_t uniform_count() const { return uniform_count_; }
  /// Does nothing if the cache already has these frequencies.
  void run(std::span<const double> hertz, Cache& cache) const;

 private:
  std::optional<NominalTable> table_;
  SetUp set_up_;
  std::size_t uniform_count_;
};

}  // namespace symsens::runtime
