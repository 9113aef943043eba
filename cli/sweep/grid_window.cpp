#include "cli/sweep/grid_window.hpp"

namespace symsens::cli {
namespace {

/// Whole vectors of sets, whose results fit in the second-level cache if possible.
std::size_t capacity_for(const Stepper& stepper, std::size_t frequencies) {
  constexpr std::size_t reals = std::size_t{1} << 16U;
  constexpr std::size_t lanes = 32;
  const std::size_t fitting = reals / (frequencies * stepper.kernel().layout().size());
  return std::clamp(fitting / lanes * lanes, lanes, Grid::max_streamed_sets);
}

}  // namespace

GridWindow::GridWindow(Stepper& stepper, std::span<const double> hertz)
    : stepper_(&stepper),
      hertz_(hertz),
      capacity_(capacity_for(stepper, hertz.size())),
      stride_(capacity_ + support::line_reals),
      parameters_(stepper.kernel().nominal().size() * stride_),
      results_(hertz.size() * stepper.kernel().layout().size() * stride_),
      status_(hertz.size() * stride_) {}

void GridWindow::load(std::size_t first_set) {
  first_set_ = first_set;
  count_ = std::min(capacity_, stepper_->sets().size() - first_set);
  double* const parameters = parameters_.data();
  for (std::size_t i = 0; i < count_; ++i) {
    const std::vector<double>& values = stepper_->at(first_set + i).parameters;
    for (std::size_t p = 0; p < values.size(); ++p) parameters[p * stride_ + i] = values[p];
  }
  Workspace& workspace = stepper_->nominal().workspace;
  const BatchReport report = stepper_->kernel().evaluate_grid(
      {count_, hertz_.size(), hertz_.data(), parameters, results_.data(), stride_, status_.data()},
      workspace);
  are_all_ok_ = report.recomputed() + report.singular == 0;
  unconverged_ += workspace.unconverged();
}

BatchReport GridWindow::copy(std::size_t set, std::size_t first, const FrequencySweep& target) {
  if (set < first_set_ || set >= first_set_ + count_) load(set);
  const std::size_t size = stepper_->kernel().layout().size();
  const double* const column = results_.data() + first * size * stride_ + (set - first_set_);
  for (std::size_t r = 0; r < size; ++r) {
    for (std::size_t f = 0; f < target.count; ++f)
      target.results[r * target.stride + f] = column[(f * size + r) * stride_];
  }
  std::fill_n(target.status, target.count, PointStatus::ok);
  BatchReport report;
  for (std::size_t f = 0; f < target.count && !are_all_ok_; ++f) {
    const PointStatus status = target.status[f] = status_[(first + f) * stride_ + (set - first_set_)];
    report += {status == PointStatus::recomputed ? 1U : 0U, status == PointStatus::singular ? 1U : 0U};
  }
  return report;
}

}  // namespace symsens::cli
