#include "runtime/fallback/acceptance.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace symsens::runtime {
namespace {

using Row = BallTape::Row;

constexpr std::size_t lanes = BallTape::lanes;

/// An error below the last digit of a double.
constexpr double negligible = 0x1p-52;
/// The bound of a derivative is often far above its true error. It is accepted at this share of the
/// derivative, which is the accuracy that the kernel's own guard asks of the largest results.
constexpr double derivative_accuracy = 0x1p-38;
/// This share is enough if the error is negligible beside the value, when both are multiplied by the
/// variables.
constexpr double small_derivative_accuracy = 0x1p-24;

/// The sums over the parts of a real or complex result.
struct Extent {
  Row size{};
  Row radius{};

  void add(BallTape::Result& part) {
#pragma omp simd
    for (std::size_t i = 0; i < lanes; ++i) {
      const double magnitude = std::abs(part.value[i]);
      size[i] += magnitude;
      radius[i] += part.radius[i];
      part.value[i] = magnitude <= part.radius[i] ? 0 : part.value[i];
    }
  }
};

/// The worst verdict in each lane so far. Verdicts are doubles here, so that the loops become vector code.
struct Judge {
  Row worst{};
  /// Of the latest quantity, whose derivatives follow it.
  Row value_size{};

  void note(const Extent& extent, const Row& scale, bool is_value) {
    if (is_value) value_size = extent.size;
    const double if_small = is_value ? negligible : small_derivative_accuracy;
    const double otherwise = is_value ? negligible : derivative_accuracy;
#pragma omp simd
    for (std::size_t i = 0; i < lanes; ++i) {
      const double size = extent.size[i];
      const double radius = extent.radius[i];
      const double relative = scale[i] * radius <= negligible * value_size[i] ? if_small : otherwise;
      const double share = scale[i] > 0 ? relative : otherwise;
      const double doubt = size <= radius ? number(Verdict::may_have_zeros) : number(Verdict::inaccurate);
      const double if_finite = radius <= share * size ? number(Verdict::accurate) : doubt;
      const double verdict =
          size + radius <= std::numeric_limits<double>::max() ? if_finite : number(Verdict::inaccurate);
      worst[i] = worst[i] < verdict ? verdict : worst[i];
    }
  }

  static constexpr double number(Verdict verdict) { return static_cast<int>(verdict); }
};

}  // namespace

Acceptance::Acceptance(const ir::ResultList& list, std::vector<std::size_t> rows, support::VectorUnit unit)
    : entries_(list.entries()), rows_(std::move(rows)), unit_(unit) {}

Verdicts Acceptance::judge(std::span<const Row> inputs, std::span<BallTape::Result> results) const {
  const Row worst = support::run_on(unit_, [&](auto) __attribute__((always_inline)) {
    Judge judge;
    for (const ir::Result& entry : entries_) {
      Extent extent;
      for (BallTape::Result& part : results.subspan(entry.offset, ir::reals_in(entry.type))) extent.add(part);
      Row scale;
      scale.fill(1);
      for (const std::size_t p : entry.variables()) {
        const Row& variable = inputs[rows_[p]];
#pragma omp simd
        for (std::size_t i = 0; i < lanes; ++i) scale[i] *= std::abs(variable[i]);
      }
      judge.note(extent, scale, entry.order == 0);
    }
    return judge.worst;
  });
  Verdicts verdicts{};
  std::ranges::transform(worst, verdicts.begin(),
                         [](double x) { return static_cast<Verdict>(static_cast<int>(x)); });
  return verdicts;
}

}  // namespace symsens::runtime
