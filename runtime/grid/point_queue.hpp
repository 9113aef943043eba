// Collects single points of a grid into batches for the kernel's general code.
//
// Most grids send only a few points here, so the interpreter runs them. Machine code is generated when so
// many have come that it is faster. Both give the same bits.
#pragma once

#include <array>
#include <functional>

#include "runtime/runner.hpp"

namespace symsens::runtime {

/// The code of Kernel::evaluate.
struct GeneralCode {
  std::size_t parameter_count = 0;
  std::size_t result_count = 0;
  /// Each function generates its runner on the first call, and may be called from any thread.
  std::function<const Runner&()> interpreted;
  std::function<const Runner&()> fastest;
  /// How many points the interpreter should run.
  std::size_t interpreted_points = 0;
};

/// Where the results of a grid's point or row start.
inline double* results_at(const Grid& grid, std::size_t result_count, std::size_t set,
                          std::size_t frequency) {
  return grid.results + (grid.on_frequency ? 0 : frequency * result_count * grid.stride) + set;
}

/// The same for the status. Null if the grid has none.
inline PointStatus* status_at(const Grid& grid, std::size_t set, std::size_t frequency) {
  if (grid.status == nullptr) return nullptr;
  return grid.status + (grid.on_frequency ? 0 : frequency * grid.stride) + set;
}

/// Each thread has its own queue.
class PointQueue {
 public:
  /// The code must outlive the queue.
  explicit PointQueue(const GeneralCode& code) : code_(&code) {}

  const GeneralCode& code() const { return *code_; }
  /// The results are written by the next flush(), or earlier.
  void add(const Grid& grid, std::size_t set, std::size_t frequency);
  void flush(const Grid& grid);
  /// Runs some adjacent sets at one frequency at once, without a copy.
  void run_row(const Grid& grid, std::size_t first_set, std::size_t count, std::size_t frequency);
  /// Returns the counts since the last call of this function, and drops any points that still wait.
  RunReport reset();

 private:
  struct Point {
    std::size_t set, frequency;
  };

  void run(const Batch& batch);

  const GeneralCode* code_;
  std::vector<Point> waiting_;
  /// The frequencies, the parameters and the results of the waiting points.
  std::vector<double> rows_;
  std::vector<PointStatus> status_;
  std::vector<double> row_hertz_;
  std::size_t interpreted_ = 0;
  /// For the fastest runner and for the interpreter.
  std::array<std::optional<Runner::Scratch>, 2> scratches_;
  support::ThreadPool this_thread_{1};
  RunReport report_;
};

}  // namespace symsens::runtime
