#include "runtime/grid/point_queue.hpp"

#include <utility>

#include "support/cache_line.hpp"
#include "support/tuning.hpp"

namespace symsens::runtime {

using tuning::grid::queued_points;

void PointQueue::add(const Grid& grid, std::size_t set, std::size_t frequency) {
  waiting_.push_back({set, frequency});
  if (waiting_.size() == queued_points) flush(grid);
}

void PointQueue::flush(const Grid& grid) {
  const std::size_t count = waiting_.size();
  if (count == 0) return;
  const std::size_t stride = queued_points + support::line_reals;
  rows_.resize((1 + code_->parameter_count + code_->result_count) * stride);
  status_.resize(count);
  double* const hertz = rows_.data();
  double* const parameters = hertz + stride;
  double* const results = parameters + code_->parameter_count * stride;
  for (std::size_t i = 0; i < count; ++i) hertz[i] = grid.hertz[waiting_[i].frequency];
  for (std::size_t p = 0; p < code_->parameter_count; ++p) {
    for (std::size_t i = 0; i < count; ++i)
      parameters[p * stride + i] = grid.parameters[p * grid.stride + waiting_[i].set];
  }
  run({count, hertz, parameters, results, stride, status_.data()});
  for (std::size_t i = 0; i < count; ++i) {
    const auto [set, frequency] = waiting_[i];
    double* const target = results_at(grid, code_->result_count, set, frequency);
    for (std::size_t r = 0; r < code_->result_count; ++r) target[r * grid.stride] = results[r * stride + i];
    if (PointStatus* const status = status_at(grid, set, frequency)) *status = status_[i];
  }
  waiting_.clear();
}

void PointQueue::run_row(const Grid& grid, std::size_t first_set, std::size_t count, std::size_t frequency) {
  row_hertz_.assign(count, grid.hertz[frequency]);
  run({count, row_hertz_.data(), code_->parameter_count > 0 ? grid.parameters + first_set : nullptr,
       results_at(grid, code_->result_count, first_set, frequency), grid.stride,
       status_at(grid, first_set, frequency)});
}

void PointQueue::run(const Batch& batch) {
  const bool is_interpreted = interpreted_ < code_->interpreted_points;
  const Runner& runner = is_interpreted ? code_->interpreted() : code_->fastest();
  if (is_interpreted) interpreted_ += std::max(batch.count, runner.lanes());
  std::optional<Runner::Scratch>& scratch = scratches_.at(is_interpreted ? 1 : 0);
  if (!scratch) scratch = runner.make_scratch();
  report_ += runner.run({batch}, this_thread_, std::span(&*scratch, 1));
}

RunReport PointQueue::reset() {
  waiting_.clear();
  return std::exchange(report_, {});
}

}  // namespace symsens::runtime
