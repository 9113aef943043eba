// Evaluates the sets of a sweep as a grid, some hundreds at a time, and hands out the results set by set.
#pragma once

#include <utility>

#include "cli/sweep/stepper.hpp"
#include "support/aligned_buffer.hpp"

namespace symsens::cli {

class GridWindow {
 public:
  /// The stepper must have one kernel. It and the frequencies must outlive the window.
  GridWindow(Stepper& stepper, std::span<const double> hertz);

  /// Writes the results and the status of one set, from frequency number `first` on.
  BatchReport copy(std::size_t set, std::size_t first, const FrequencySweep& target);
  /// The points without an operating point that were evaluated since the last call of this function.
  std::size_t take_unconverged() { return std::exchange(unconverged_, 0); }

 private:
  void load(std::size_t first_set);

  Stepper* stepper_;
  std::span<const double> hertz_;
  std::size_t capacity_;
  std::size_t stride_;
  support::AlignedBuffer parameters_;
  support::AlignedBuffer results_;
  std::vector<PointStatus> status_;
  std::size_t first_set_ = 0;
  std::size_t count_ = 0;
  bool are_all_ok_ = true;
  std::size_t unconverged_ = 0;
};

}  // namespace symsens::cli
