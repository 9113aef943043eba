// Summarises any number of values in a few kilobytes: their moments, their extremes and a histogram.
//
// The counts and the sums over rows are exact, so merging accumulators in any order gives bit-for-bit the
// same result.
#pragma once

#include <limits>

#include "analysis/statistics/exact_sum.hpp"
#include "analysis/statistics/row_math.hpp"

namespace symsens::analysis {

class Accumulator {
 public:
  static constexpr std::size_t longest_row = 512;

  explicit Accumulator(Axis axis = {}) : axis_(axis) {}

  /// Ignores values that are not finite.
  void add(std::span<const double> row, support::VectorUnit unit = support::host_vector_unit());
  /// `other` must have the same axis.
  void merge(const Accumulator& other);

  const Axis& axis() const { return axis_; }
  std::uint64_t count() const { return count_; }
  /// These are NaN if there are too few values.
  double mean() const;
  double deviation() const;
  double least() const { return count_ > 0 ? min_ : NAN; }
  double most() const { return count_ > 0 ? max_ : NAN; }
  double quantile(double share) const;
  double share_below(double value) const;

  /// Passes each member to an archive, which reads or writes the member.
  template <class Archive>
  void transfer(Archive& archive) {
    archive(axis_.centre, axis_.width, axis_.is_logarithmic, count_, min_, max_, sum_.parts, squares_.parts,
            first_bin_, counts_);
  }

 private:
  /// If a value is not finite, returns false and adds nothing.
  bool add_finite(std::span<const double> row, support::VectorUnit unit);
  void cover(std::int32_t first, std::int32_t last);
  /// The part of a bin that lies between the extremes.
  std::pair<double, double> extent(std::size_t position) const;

  Axis axis_;
  std::uint64_t count_ = 0;
  double min_ = std::numeric_limits<double>::infinity();
  double max_ = -std::numeric_limits<double>::infinity();
  /// The sums of the distances from the centre of the axis, and of their squares. The centre is near the
  /// mean, so the variance suffers little cancellation.
  ExactSum sum_;
  ExactSum squares_;
  /// Only the bins between the smallest and the largest value are stored.
  std::int32_t first_bin_ = 0;
  std::vector<std::uint64_t> counts_;
};

}  // namespace symsens::analysis
