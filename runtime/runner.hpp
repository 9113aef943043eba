// Runs batches and sweeps of any size on an engine, and recomputes the points that the guard flags.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ir/tape/frame.hpp"
#include "runtime/bias/bias_stage.hpp"
#include "runtime/fallback/fallback.hpp"
#include "runtime/first_flagged.hpp"
#include "runtime/set_up.hpp"
#include "support/aligned_buffer.hpp"
#include "support/thread_pool.hpp"
#include "symsens/kernel.hpp"

namespace symsens::runtime {

/// The points of any of a kernel's calls. The last two members are those of an ir::Frame, and the stride
/// counts reals.
struct Rows : Batch {
  const double* const* arrays = nullptr;
  std::size_t first = 0;
  /// The distance between the rows of the parameters, if it is not `stride`.
  std::size_t parameter_stride = 0;
};

struct RunReport : BatchReport {
  /// The singular points that have no operating point.
  std::size_t unconverged = 0;

  RunReport& operator+=(const RunReport& other) {
    BatchReport::operator+=(other);
    unconverged += other.unconverged;
    return *this;
  }
};

/// A tape that is ready to run.
struct Executable {
  std::unique_ptr<ir::Engine> engine;
  ir::Addressing addressing{};
  /// With a set-up it runs sweeps: the `parameters` of a batch are then one set, for all of its points.
  std::optional<SetUp> set_up;
  std::size_t result_count = 0;
  /// With a bias stage, the engine or the set-up takes the stage's rows instead of the caller's parameters.
  std::optional<BiasStage> bias;
  /// If not null, the same tape with one lane, for a call with one point. Its addressing is by rows.
  std::unique_ptr<ir::Engine> scalar_engine;
  /// Whether the fallback computes every point.
  bool is_precise = false;
};

class Runner {
 public:
  /// One thread's memory, on cache lines of its own.
  struct alignas(64) Scratch {
    support::AlignedBuffer work;
    support::AlignedBuffer error_estimates;
    /// Rows of one vector each, for a batch that does not fill one.
    support::AlignedBuffer padded;
    std::vector<double> uniforms;
    RunReport report;
    /// Where the padded rows of the parameters start.
    std::vector<const double*> padded_arrays;
    std::optional<BiasStage::Scratch> bias;
  };

  /// The fallback must outlive the runner.
  Runner(Executable executable, const Fallback& fallback);

  std::size_t lanes() const { return engine_->lanes(); }
  Scratch make_scratch() const;
  /// The batch has points and a stride, and there is one scratch for each thread of the pool.
  RunReport run(const Rows& given, support::ThreadPool& pool, std::span<Scratch> scratches) const;
  bool has_scalar_code() const { return scalar_engine_ != nullptr; }
  /// Runs a batch of one point on the scalar code. `stride` replaces the batch's own.
  [[gnu::always_inline]] BatchReport run_single(const Batch& point, std::size_t stride,
                                                Scratch& scratch) const {
    double* const error_estimate = scratch.error_estimates.data();
    scalar_engine_->run({1, point.parameters, stride, point.hertz, nullptr, point.results, stride,
                         error_estimate, scratch.work.data()});
    if (point.status == nullptr && *error_estimate <= 1) return {};
    return review_direct(point, stride, scratch);
  }
  /// Whether run_directly() takes this many points.
  bool is_direct(std::size_t count) const { return granularity_ <= count && count <= max_direct_; }
  /// Runs a batch straight on an engine. The copies of its description in run() take longer than a vector of
  /// a small kernel. `stride` replaces the batch's own.
  BatchReport run_directly(const Batch& batch, std::size_t stride, Scratch& scratch) const {
    double* const error_estimates = scratch.error_estimates.data();
    const auto run_part = [&](std::size_t first, std::size_t count) {
      engine_->run({count, batch.parameters + first, stride, batch.hertz + first, nullptr,
                    batch.results + first, stride, error_estimates + first, scratch.work.data()});
    };
    const std::size_t remainder = batch.count & (granularity_ - 1);
    run_part(0, batch.count - remainder);
    if (remainder > 0) run_part(batch.count - granularity_, granularity_);
    if (batch.status == nullptr && first_flagged(error_estimates, batch.count) == batch.count) return {};
    return review_direct(batch, stride, scratch);
  }

 private:
  /// How many rows of parameters the engine reads.
  std::size_t parameter_rows() const {
    return set_up_ ? 0 : bias_ ? bias_->row_count() : fallback_->parameter_count();
  }
  /// The reals that a point has side by side in a row of results.
  std::size_t entry_size() const { return addressing_ == ir::Addressing::arrays ? 2 : 1; }
  const double* parameter_row(const Rows& batch, std::size_t p) const;
  double* result_row(const Rows& batch, std::size_t r) const;
  Rows slice(Rows batch, std::size_t first, std::size_t count) const;
  /// The same points, with the rows of the bias stage as their parameters.
  Rows with_bias(Rows batch, Scratch& scratch) const;
  void run_share(const Rows& batch, const double* uniforms, Scratch& scratch) const;
  void run_points(const Rows& batch, const double* uniforms, Scratch& scratch) const;
  void run_vectors(const Rows& batch, const double* uniforms, Scratch& scratch) const;
  void run_padded(const Rows& batch, const double* uniforms, Scratch& scratch) const;
  /// Recomputes the points with these numbers, which fit one vector of the fallback.
  void recompute_group(const Rows& batch, std::span<const std::size_t> points, Fallback::Group& group,
                       RunReport& report) const;
  void review(const Rows& batch, const double* error_estimates, RunReport& report) const;
  BatchReport review_direct(const Batch& batch, std::size_t stride, Scratch& scratch) const;
  /// Recomputes the flagged points among these.
  void recompute(const Rows& batch, const double* error_estimates, RunReport& report) const;
  /// Recomputes all of them, but reports only the flagged ones as recomputed.
  void recompute_all(const Rows& batch, const double* error_estimates, RunReport& report) const;

  std::unique_ptr<ir::Engine> engine_;
  std::unique_ptr<ir::Engine> scalar_engine_;
  std::size_t granularity_;
  ir::Addressing addressing_;
  std::optional<SetUp> set_up_;
  std::size_t result_count_;
  std::optional<BiasStage> bias_;
  const Fallback* fallback_;
  bool is_precise_;
  /// 0 if the kernel has a stage before the engine, or always needs the fallback.
  std::size_t max_direct_;
};

}  // namespace symsens::runtime
