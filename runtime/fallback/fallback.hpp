// Recomputes the flagged points of one kernel. Any number of threads may use it at once.
//
// Double-double arithmetic comes first, several points at a time. A point goes on to MPFR unless the error
// bounds show that each of its results is right to about the last digit of a double.
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "ir/results.hpp"
#include "runtime/fallback/ball_tape.hpp"
#include "runtime/fallback/precise_tape.hpp"

namespace symsens::runtime {

class Fallback {
 public:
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
    std::vector<ir::Result> entries;
  };

  std::function<ir::Tape()> make_tape_;
  ir::ResultList result_list_;
  std::vector<double> values_;
  std::vector<ir::ParameterId> variables_;
  support::VectorUnit unit_;
  mutable std::once_flag is_made_;
  mutable std::optional<Tapes> tapes_;
};

}  // namespace symsens::runtime
