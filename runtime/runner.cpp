#include "runtime/runner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "runtime/short_rows.hpp"
#include "support/cache_line.hpp"
#include "support/tuning.hpp"

namespace symsens::runtime {
namespace {

using tuning::batch::points_per_call;
using tuning::batch::shares_per_thread;

std::size_t parameter_stride_of(const Rows& batch) {
  return batch.parameter_stride != 0 ? batch.parameter_stride : batch.stride;
}

}  // namespace

Runner::Runner(Executable executable, const Fallback& fallback)
    : engine_(std::move(executable.engine)),
      scalar_engine_(std::move(executable.scalar_engine)),
      granularity_(engine_->granularity()),
      addressing_(executable.addressing),
      set_up_(std::move(executable.set_up)),
      result_count_(executable.result_count),
      bias_(std::move(executable.bias)),
      fallback_(&fallback),
      is_precise_(executable.is_precise),
      max_direct_(bias_ || set_up_ || is_precise_ ? 0 : points_per_call) {}

Runner::Scratch Runner::make_scratch() const {
  const std::size_t work_size =
      std::max(engine_->work_size(), scalar_engine_ ? scalar_engine_->work_size() : 0);
  Scratch scratch{support::AlignedBuffer(work_size), support::AlignedBuffer(points_per_call),
                  support::AlignedBuffer((1 + parameter_rows() + result_count_) * granularity_),
                  set_up_ ? set_up_->make_memory() : std::vector<double>()};
  for (std::size_t p = 0; p < parameter_rows(); ++p)
    scratch.padded_arrays.push_back(scratch.padded.data() + (1 + p) * granularity_);
  if (bias_) scratch.bias = bias_->make_scratch();
  return scratch;
}

RunReport Runner::run(const Rows& given, support::ThreadPool& pool, std::span<Scratch> scratches) const {
  const Rows batch = bias_ && set_up_ ? with_bias(given, scratches.front()) : given;
  double* const uniforms = scratches.front().uniforms.data();
  if (set_up_) set_up_->run(batch.parameters, uniforms);
  for (Scratch& scratch : scratches) scratch.report = {};
  // The threads' shares do not share a cache line, if the rows start on one.
  const std::size_t grain = std::max(lanes(), support::line_reals);
  if (pool.size() == 1 || batch.count < 2 * grain) {
    run_share(batch, uniforms, scratches.front());
    return scratches.front().report;
  }
  const std::size_t grains = batch.count / grain;
  const std::size_t shares = std::min(grains, pool.size() * shares_per_thread);
  const auto start = [&](std::size_t share) {
    return share == shares ? batch.count : grains * share / shares * grain;
  };
  pool.share(shares, [&](std::size_t share, std::size_t member) {
    run_share(slice(batch, start(share), start(share + 1) - start(share)), uniforms, scratches[member]);
  });
  RunReport total;
  for (const Scratch& scratch : scratches) total += scratch.report;
  return total;
}

const double* Runner::parameter_row(const Rows& batch, std::size_t p) const {
  if (addressing_ == ir::Addressing::arrays) return batch.arrays[p] + batch.first;
  return batch.parameters + p * (set_up_ ? 1 : parameter_stride_of(batch));
}

double* Runner::result_row(const Rows& batch, std::size_t r) const {
  return batch.results +
         (addressing_ == ir::Addressing::arrays ? r / 2 * batch.stride + r % 2 : r * batch.stride);
}

Rows Runner::slice(Rows batch, std::size_t first, std::size_t count) const {
  batch.count = count;
  batch.hertz += first;
  batch.results += entry_size() * first;
  batch.first += first;
  if (parameter_rows() > 0 && batch.parameters != nullptr) batch.parameters += first;
  if (batch.status != nullptr) batch.status += first;
  return batch;
}

Rows Runner::with_bias(Rows batch, Scratch& scratch) const {
  BiasStage::Scratch& own =
      *scratch.bias;  // NOLINT(bugprone-unchecked-optional-access): make_scratch() made it.
  bias_->run(set_up_ ? 1 : batch.count, [&](std::size_t p) { return parameter_row(batch, p); }, own);
  batch.parameters = own.starts.front();
  batch.parameter_stride = own.stride;
  batch.arrays = own.starts.data();
  batch.first = 0;
  return batch;
}

void Runner::run_share(const Rows& batch, const double* uniforms, Scratch& scratch) const {
  if (!bias_ || set_up_) return run_points(batch, uniforms, scratch);
  for (std::size_t done = 0; done < batch.count; done += points_per_call)
    run_points(with_bias(slice(batch, done, std::min(batch.count - done, points_per_call)), scratch),
               uniforms, scratch);
}

void Runner::run_points(const Rows& batch, const double* uniforms, Scratch& scratch) const {
  const std::size_t lanes = granularity_;
  const double* const error_estimates = scratch.error_estimates.data();
  if (batch.count < lanes) {
    run_padded(batch, uniforms, scratch);
    review(batch, error_estimates, scratch.report);
    return;
  }
  const std::size_t remainder = lanes == 1 ? 0 : batch.count % lanes;
  const std::size_t whole = batch.count - remainder;
  if (remainder > 0) {
    // The last vector overlaps the one before, to avoid copying. It runs first, so it overwrites no
    // recomputed point.
    run_vectors(slice(batch, batch.count - lanes, lanes), uniforms, scratch);
    review(slice(batch, whole, remainder), error_estimates + lanes - remainder, scratch.report);
  }
  for (std::size_t done = 0; done < whole; done += points_per_call) {
    const Rows part = slice(batch, done, std::min(whole - done, points_per_call));
    run_vectors(part, uniforms, scratch);
    review(part, error_estimates, scratch.report);
  }
}

void Runner::run_vectors(const Rows& batch, const double* uniforms, Scratch& scratch) const {
  engine_->run({.count = batch.count,
                .parameters = batch.parameters,
                .parameter_stride = parameter_stride_of(batch),
                .hertz = batch.hertz,
                .uniforms = uniforms,
                .results = batch.results,
                .result_stride = batch.stride,
                .error_estimates = scratch.error_estimates.data(),
                .work = scratch.work.data(),
                .arrays = batch.arrays,
                .first = batch.first});
}

void Runner::run_padded(const Rows& batch, const double* uniforms, Scratch& scratch) const {
  const std::size_t lanes = granularity_;
  double* const hertz = scratch.padded.data();
  double* const parameters = hertz + lanes;
  double* const results = parameters + parameter_rows() * lanes;
  pad_rows({batch.hertz, 0, 1, batch.count}, hertz, lanes);
  if (addressing_ == ir::Addressing::rows) {
    pad_rows({batch.parameters, parameter_stride_of(batch), parameter_rows(), batch.count}, parameters,
             lanes);
  } else {
    for (std::size_t p = 0; p < parameter_rows(); ++p)
      pad_rows({parameter_row(batch, p), 0, 1, batch.count}, parameters + p * lanes, lanes);
  }
  const std::size_t stride = entry_size() * lanes;
  run_vectors({{lanes, hertz, parameters, results, stride}, scratch.padded_arrays.data()}, uniforms, scratch);
  copy_rows({results, stride, result_count_ / entry_size(), entry_size() * batch.count}, batch.results,
            batch.stride);
}

void Runner::recompute(const Rows& batch, const double* error_estimates, RunReport& report) const {
  Fallback::Group group(*fallback_);
  std::array<std::size_t, BallTape::lanes> points{};
  std::size_t count = 0;
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (error_estimates[i] <= 1) continue;
    if (bias_ && std::isnan(parameter_row(batch, bias_->parameter_count())[set_up_ ? 0 : i])) {
      for (std::size_t r = 0; r < result_count_; ++r) result_row(batch, r)[entry_size() * i] = NAN;
      if (batch.status != nullptr) batch.status[i] = PointStatus::singular;
      ++report.unconverged;
      ++report.singular;
      continue;
    }
    points[count++] = i;
    if (count == points.size())
      recompute_group(batch, std::span(points).first(std::exchange(count, 0)), group, report);
  }
  if (count > 0) recompute_group(batch, std::span(points).first(count), group, report);
}

void Runner::recompute_group(const Rows& batch, std::span<const std::size_t> points, Fallback::Group& group,
                             RunReport& report) const {
  // The further lanes repeat the last point.
  std::array<std::size_t, BallTape::lanes> columns{};
  for (std::size_t lane = 0; lane < columns.size(); ++lane)
    columns[lane] = points[std::min(lane, points.size() - 1)];
  const auto gather = [&](const double* row, BallTape::Row& target) {
    for (std::size_t lane = 0; lane < columns.size(); ++lane) target[lane] = row[columns[lane]];
  };
  gather(batch.hertz, group.hertz());
  for (std::size_t p = 0; p < fallback_->parameter_count(); ++p)
    set_up_ ? group.parameter(p).fill(*parameter_row(batch, p))
            : gather(parameter_row(batch, p), group.parameter(p));
  group.run(points.size());
  const std::size_t step = entry_size();
  for (std::size_t r = 0; r < result_count_; ++r) {
    double* const row = result_row(batch, r);
    const BallTape::Row& values = group.result(r);
    for (std::size_t lane = 0; lane < points.size(); ++lane) row[step * points[lane]] = values[lane];
  }
  for (std::size_t lane = 0; lane < points.size(); ++lane) {
    const bool is_singular = group.is_singular(lane);
    ++(is_singular ? report.singular : report.redone);
    if (batch.status != nullptr)
      batch.status[points[lane]] = is_singular ? PointStatus::singular : PointStatus::redone;
  }
}

void Runner::recompute_all(const Rows& batch, const double* error_estimates, RunReport& report) const {
  std::vector<PointStatus> status(batch.count);
  Rows with_status = batch;
  with_status.status = status.data();
  recompute(with_status, std::vector<double>(batch.count, INFINITY).data(), report);
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (status[i] == PointStatus::recomputed && error_estimates[i] <= 1) {
      status[i] = PointStatus::ok;
      --report.redone;
    }
  }
  if (batch.status != nullptr) std::ranges::copy(status, batch.status);
}

BatchReport Runner::review_direct(const Batch& batch, std::size_t stride, Scratch& scratch) const {
  RunReport report;
  review({{batch.count, batch.hertz, batch.parameters, batch.results, stride, batch.status}},
         scratch.error_estimates.data(), report);
  return {report.redone, report.singular};
}

void Runner::review(const Rows& batch, const double* error_estimates, RunReport& report) const {
  if (is_precise_) return recompute_all(batch, error_estimates, report);
  if (batch.status != nullptr) std::fill_n(batch.status, batch.count, PointStatus::ok);
  const std::size_t first = first_flagged(error_estimates, batch.count);
  if (first < batch.count) [[unlikely]]
    recompute(slice(batch, first, batch.count - first), error_estimates + first, report);
}

}  // namespace symsens::runtime
