// One thread's share of a Monte Carlo run.
//
// The sampler draws a block of samples, and streams the grid of that block through the statistics, one
// frequency at a time. The SIMD vectors are therefore full even with few frequencies, and each histogram is
// loaded once for hundreds of values.
#pragma once

#include <bitset>

#include "analysis/statistics/totals.hpp"
#include "analysis/study/nominal.hpp"
#include "support/aligned_buffer.hpp"

namespace symsens::analysis {

/// The data that the threads of a run share.
struct Plan {
  Kernel kernel;
  /// Totals with their scalings and axes, but without samples.
  Totals blank;
  /// The reference direction of each phase, indexed by frequency and then by output.
  std::vector<std::complex<double>> directions;
};

/// Chooses the scalings and axes from the nominal circuit and the first samples of the seed, so that they are
/// equal for all ranges of samples. The kernel must have the study's parts and outputs.
Plan plan_for(Kernel kernel, Study study, const Phases& phases, bool is_operating_point);

class Sampler {
 public:
  using Failures = std::bitset<MonteCarlo::block>;

  /// The plan must outlive the sampler.
  explicit Sampler(const Plan& plan);

  /// Evaluates at most one block of samples, and adds them to the totals.
  Failures take(SampleRange range);
  const Totals& totals() const { return totals_; }

 private:
  friend class Planner;
  /// An odd number of cache lines, so that the rows use all sets of the cache.
  static constexpr std::size_t stride = MonteCarlo::block + 8;

  double* row(std::size_t index) { return rows_.data() + index * stride; }
  std::span<double> part(std::size_t p) { return {row(2 + p), count_}; }
  double* result(std::size_t r) { return row(2 + totals_.study.parts.size() + r); }
  double* real_parts(std::size_t output) { return result(plan_->kernel.layout().value(output)); }
  double* imaginary_parts(std::size_t output) { return real_parts(output) + stride; }
  double* lowest(std::size_t limit) { return result(plan_->kernel.layout().size() + 2 * limit); }
  double* highest(std::size_t limit) { return lowest(limit) + stride; }
  std::span<double> magnitudes() { return {row(0), count_}; }
  std::span<double> angles() { return {row(1), count_}; }

  void draw(SampleRange range);
  /// Calls `use` with the number of each frequency, when the rows of results hold that frequency.
  void evaluate(std::function<void(std::size_t)> use, bool as_batch = false);
  /// Computes the magnitudes and angles, and updates each sample's extremes for the limits.
  void measure(std::size_t output, std::size_t frequency);
  /// Call this once for each limit, after all frequencies have been measured.
  std::span<double> margins(std::size_t limit);

  const Plan* plan_;
  Totals totals_;
  Workspace workspace_;
  support::AlignedBuffer rows_;
  support::VectorUnit unit_;
  std::size_t count_ = 0;
  /// For each output, the numbers of its limits.
  std::vector<std::vector<std::size_t>> limits_of_;
};

}  // namespace symsens::analysis
