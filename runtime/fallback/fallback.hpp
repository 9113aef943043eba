// Recomputes the flagged points of one kernel. Any number of threads may use it at once.
//
// A point goes through these stages until each of its results is known to be right to about the last digit of
// a double. The first two run several points at a time.
//
//   1. double-double arithmetic with error bounds
//   2. the same with noise, for the bounds that are too wide
//   3. modular arithmetic, for the results that may be exactly zero
//   4. MPFR
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "ir/results.hpp"
#include "runtime/fallback/acceptance.hpp"
#include "runtime/fallback/ball_tape.hpp"
#include "runtime/fallback/precise_tape.hpp"

namespace symsens::runtime {

class Fallback {
  struct Tapes;

 public:
  /// Up to BallTape::lanes points, one in each lane, and one thread's memory for them.
  class Group {
   public:
    /// The fallback must outlive the group.
    explicit Group(const Fallback& fallback);

    BallTape::Row& parameter(std::size_t p) { return inputs_[fallback_->variables_[p].index()]; }
    BallTape::Row& hertz() { return inputs_.back(); }
    /// Recomputes the points in the first `count` lanes, of which there is at least one.
    void run(std::size_t count);
    /// Real number `r` of the results.
    const BallTape::Row& result(std::size_t r) const { return results_[r].value; }
    /// Whether one of the point's results has no finite value, and is NaN.
    bool is_singular(std::size_t lane) const { return is_singular_[lane]; }

   private:
    Verdicts run_lanes(BallTape::Errors errors, std::span<BallTape::Result> results);
    /// Stages 3 and 4.
    void finish(std::size_t lane, Verdict verdict);
    std::vector<double> inputs_of(std::size_t lane) const;

    const Fallback* fallback_;
    const Tapes* tapes_;
    std::vector<BallTape::Row> inputs_;
    std::vector<BallTape::Result> results_;
    /// The results of stage 2.
    std::vector<BallTape::Result> sampled_;
    BallTape::Memory memory_;
    std::array<bool, BallTape::lanes> is_singular_{};
  };

  /// `make_tape` is called for the first flagged point, and its tape takes all of the network's parameters.
  /// `values` are the values of those, and `variables` says which of them each kernel parameter replaces.
  Fallback(std::function<ir::Tape()> make_tape, ir::ResultList result_list, std::vector<double> values,
           std::vector<ir::ParameterId> variables, support::VectorUnit unit = support::host_vector_unit());

  std::size_t parameter_count() const { return variables_.size(); }

  /// The real numbers of the results. Those without a finite value are NaN. `inputs` are the kernel's
  /// parameters and then the frequency.
  std::vector<double> recompute_point(std::span<const double> inputs) const;
  /// The same for up to BallTape::lanes points, which cost as much as one. No point depends on the others.
  std::vector<std::vector<double>> recompute_points(std::span<const std::vector<double>> points) const;

 private:
  struct Tapes {
    BallTape balls;
    PreciseTape precise;
    Acceptance acceptance;
    /// The results that are zero for all values of the kernel's parameters and of the frequency.
    std::vector<std::size_t> zeros;
  };

  const Tapes& tapes() const;

  std::function<ir::Tape()> make_tape_;
  ir::ResultList result_list_;
  std::vector<double> values_;
  std::vector<ir::ParameterId> variables_;
  support::VectorUnit unit_;
  mutable std::once_flag is_made_;
  mutable std::optional<Tapes> tapes_;
};

}  // namespace symsens::runtime
