#include "analysis/statistics/accumulator.hpp"

#include <algorithm>
#include <array>

#include "support/cache_line.hpp"

namespace symsens::analysis {

void Accumulator::add(std::span<const double> row, support::VectorUnit unit) {
  if (add_finite(row, unit)) return;
  // Beyond this, a sum of squares could overflow.
  constexpr double largest = 1e140;
  std::vector<double> finite;
  std::ranges::copy_if(row, std::back_inserter(finite), [](double x) { return std::abs(x) < largest; });
  add_finite(finite, unit);
}

bool Accumulator::add_finite(std::span<const double> row, support::VectorUnit unit) {
  if (row.empty()) return true;
  // The histogram has left the first cache since its last row.
  for (std::size_t i = 0; i < counts_.size(); i += support::line_reals) __builtin_prefetch(&counts_[i]);
  const Moments moments = moments_of(row, axis_.centre, unit);
  if (!std::isfinite(moments.squares)) return false;
  count_ += row.size();
  sum_.add(moments.sum);
  squares_.add(moments.squares);
  if (moments.least < min_ || moments.most > max_) {
    min_ = std::min(min_, moments.least);
    max_ = std::max(max_, moments.most);
    cover(axis_.bin_of(min_), axis_.bin_of(max_));
  }
  std::array<std::int32_t, longest_row> bins;
  axis_.find_bins(row, bins.data(), unit);
  std::uint64_t* const counts = counts_.data();
  const std::int32_t first = first_bin_;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < row.size(); ++i) ++counts[static_cast<std::uint32_t>(bins[i] - first)];
  return true;
}

void Accumulator::cover(std::int32_t first, std::int32_t last) {
  if (counts_.empty()) first_bin_ = first;
  if (first < first_bin_) counts_.insert(counts_.begin(), std::exchange(first_bin_, first) - first, 0);
  counts_.resize(std::max<std::size_t>(counts_.size(), last - first_bin_ + 1));
}

void Accumulator::merge(const Accumulator& other) {
  if (other.counts_.empty()) return;
  count_ += other.count_;
  min_ = std::min(min_, other.min_);
  max_ = std::max(max_, other.max_);
  sum_.add(other.sum_);
  squares_.add(other.squares_);
  cover(other.first_bin_, other.first_bin_ + static_cast<std::int32_t>(other.counts_.size()) - 1);
  for (std::size_t i = 0; i < other.counts_.size(); ++i)
    counts_[other.first_bin_ - first_bin_ + i] += other.counts_[i];
}

double Accumulator::mean() const {
  if (count_ == 0) return NAN;
  return std::clamp(axis_.centre + sum_.rounded() / static_cast<double>(count_), min_, max_);
}

double Accumulator::deviation() const {
  if (count_ < 2) return NAN;
  if (min_ == max_) return 0;
  const auto n = static_cast<double>(count_);
  const double sum = sum_.rounded();
  return std::sqrt(std::max(0.0, squares_.rounded() - sum * (sum / n)) / (n - 1));
}

std::pair<double, double> Accumulator::extent(std::size_t position) const {
  const std::int32_t bin = first_bin_ + static_cast<std::int32_t>(position);
  return {std::clamp(axis_.edge(bin), min_, max_), std::clamp(axis_.edge(bin + 1), min_, max_)};
}

double Accumulator::quantile(double share) const {
  if (share <= 0 || share >= 1 || count_ == 0) return share <= 0 ? least() : most();
  double rest = share * static_cast<double>(count_);
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    const auto here = static_cast<double>(counts_[i]);
    if (here >= rest) return std::lerp(extent(i).first, extent(i).second, rest / here);
    rest -= here;
  }
  return max_;
}

double Accumulator::share_below(double value) const {
  double below = 0;
  for (std::size_t i = 0; i < counts_.size(); ++i) {
    const auto [from, to] = extent(i);
    if (value <= from) break;
    below += static_cast<double>(counts_[i]) * (value >= to ? 1 : (value - from) / (to - from));
  }
  return below / static_cast<double>(count_);
}

}  // namespace symsens::analysis
