#include "runtime/runner.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "runtime/short_rows.hpp"
#include "support/cache_line.hpp"
#include "support/tuning.hpp"

namespace symsens::runtime {
namespace {

using tuning::batch::points_per_call;
using tuning::batch::shares_per_thread;

/// How many points at the start are in blocks without a flagged point. A check of each single point would
/// take a tenth of a small kernel's time.
std::size_t trusted_start(const double* error_estimates, std::size_t count) {
  using Pair [[gnu::vector_size(2 * sizeof(double))]] = double;
  const auto trusts = [&](std::size_t point) {
    Pair pair;
    std::memcpy(&pair, error_estimates + point, sizeof(pair));
    return pair <= 1;
  };
  std::size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    const auto all = (trusts(i) & trusts(i + 2)) & (trusts(i + 4) & trusts(i + 6));
    if ((all[0] & all[1]) == 0) break;
  }
  return i;
}

std::size_t parameter_stride_of(const Rows& batch) {
  return batch.parameter_stride != 0 ? batch.parameter_stride : batch.stride;
}

}  // namespace

Runner::Runner(Executable executable, const Fallback& fallback)
    : engine_(std::move(executable.engine)),
      scalar_engine_(std::move(executable.scalar_engine)),
      addressing_(executable.addressing),
      set_up_(std::move(executable.set_up)),
      result_count_(executable.result_count),
      bias_(std::move(executable.bias)),
      fallback_(&fallback),
      is_precise_(executable.is_precise) {}

Runner::Scratch Runner::make_scratch() const {
  Scratch scratch{support::AlignedBuffer(engine_->work_size()), support::AlignedBuffer(points_per_call),
                  support::AlignedBuffer((1 + parameter_rows() + result_count_) * lanes()),
                  set_up_ ? set_up_->make_memory() : std::vector<double>()};
  for (std::size_t p = 0; p < parameter_rows(); ++p)
    scratch.padded_arrays.push_back(scratch.padded.data() + (1 + p) * lanes());
  if (bias_) scratch.bias = bias_->make_scratch();
  if (scalar_engine_) scratch.scalar_work.resize(scalar_engine_->work_size() + 2 * support::line_reals);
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
  const std::size_t lanes = engine_->lanes();
  const double* const error_estimates = scratch.error_estimates.data();
  if (batch.count < lanes) {
    run_padded(batch, uniforms, scratch);
    review(batch, error_estimates, scratch.report);
    return;
  }
  const std::size_t remainder = batch.count % lanes;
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
  const std::size_t lanes = engine_->lanes();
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

void Runner::store(const Rows& point, std::span<const double> results, RunReport& report) const {
  for (std::size_t r = 0; r < results.size(); ++r)
    point.results[r / entry_size() * point.stride + r % entry_size()] = results[r];
  const bool is_singular = std::ranges::any_of(results, [](double x) { return std::isnan(x); });
  ++(is_singular ? report.singular : report.redone);
  if (point.status != nullptr) *point.status = is_singular ? PointStatus::singular : PointStatus::redone;
}

void Runner::recompute(const Rows& batch, const double* error_estimates, RunReport& report) const {
  std::vector<std::size_t> numbers;
  std::vector<std::vector<double>> points;
  const auto flush = [&] {
    const std::vector<std::vector<double>> results = fallback_->recompute_points(points);
    for (std::size_t k = 0; k < results.size(); ++k) store(slice(batch, numbers[k], 1), results[k], report);
    numbers.clear();
    points.clear();
  };
  for (std::size_t i = 0; i < batch.count; ++i) {
    if (error_estimates[i] <= 1) continue;
    const Rows point = slice(batch, i, 1);
    std::vector<double> inputs(fallback_->parameter_count() + 1, *point.hertz);
    for (std::size_t p = 0; p < fallback_->parameter_count(); ++p) inputs[p] = *parameter_row(point, p);
    if (bias_ && std::isnan(inputs[bias_->parameter_count()])) {
      ++report.unconverged;
      store(point, std::vector<double>(result_count_, NAN), report);
      continue;
    }
    numbers.push_back(i);
    points.push_back(std::move(inputs));
    if (points.size() == BallTape::lanes) flush();
  }
  if (!points.empty()) flush();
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

void Runner::review(const Rows& batch, const double* error_estimates, RunReport& report) const {
  if (is_precise_) return recompute_all(batch, error_estimates, report);
  if (batch.status != nullptr) std::fill_n(batch.status, batch.count, PointStatus::ok);
  std::size_t first = trusted_start(error_estimates, batch.count);
  while (first < batch.count && error_estimates[first] <= 1) ++first;
  if (first < batch.count) [[unlikely]]
    recompute(slice(batch, first, batch.count - first), error_estimates + first, report);
}

}  // namespace symsens::runtime
