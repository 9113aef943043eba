#include "cli/sweep/sweep.hpp"

#include <algorithm>

namespace symsens::cli {
namespace {

std::size_t bounded_window(const Kernel& kernel) {
  constexpr std::size_t reals = std::size_t{1} << 20U;
  return std::max(kernel.info().lanes, reals / (1 + kernel.nominal().size() + kernel.layout().size()));
}

}  // namespace

Sweep::Sweep(Setting& setting, std::size_t shown, std::span<const double> hertz, Window window)
    : setting_(&setting),
      shown_(shown),
      hertz_(hertz),
      points_(setting.kernel, window == Window::whole
                                  ? hertz.size()
                                  : std::min(hertz.size(), bounded_window(setting.kernel))) {
  for (std::size_t point = 0; point < size(); ++point) {
    if (point % points_.size() == 0) {
      report_ += load(point);
      unconverged_ += setting.workspace.unconverged();
    }
    if (is_singular(point)) singular_.push_back(hertz[point]);
  }
}

BatchReport Sweep::load(std::size_t first) const {
  first_ = first;
  const std::size_t count = std::min(points_.size(), size() - first);
  std::ranges::copy(hertz_.subspan(first, count), points_.hertz().begin());
  return kernel().sweep(points_.sweep(setting_->parameters, 0, count), setting_->workspace);
}

std::size_t Sweep::index_in_window(std::size_t point) const {
  if (point < first_ || point >= first_ + points_.size()) load(point - point % points_.size());
  return point - first_;
}

double Sweep::least_certain(std::size_t point, std::size_t output, int order) const {
  // The guards allow errors of up to about 1e-10 of the largest sensitivity, or of the response.
  constexpr double share = 1e-4;
  if (setting_->is_precise) return 0;
  const PointResults results = at(point);
  double largest = 1;
  for (std::size_t p = 0; p < derivatives(); ++p) {
    largest = std::max(largest, std::abs(results.sensitivity(Measure::relative, output, p)));
    for (std::size_t q = p; q < derivatives() && order > 1; ++q)
      largest = std::max(largest, std::abs(results.sensitivity(Measure::relative, output, p, q)));
  }
  return share * largest;
}

void Sweep::add_to(Outcome& outcome, std::size_t set) const {
  outcome.add(report_, size(), unconverged_);
  for (const double frequency : singular_) outcome.name_singular(set, frequency);
}

}  // namespace symsens::cli
