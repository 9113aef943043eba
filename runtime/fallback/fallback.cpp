#include "runtime/fallback/fallback.hpp"

#include <cmath>
#include "runtime/fallback/recompute.hpp"
#include "support/ranges.hpp"

namespace symsens::runtime {
namespace {

/// An error below the last digit of a double.
constexpr double negligible = 0x1p-52;
/// The bound of a derivative is often far above its true error. It is accepted at this share of the
/// derivative, which is the accuracy that the kernel's own guard asks of the largest results.
constexpr double derivative_accuracy = 0x1p-38;
/// This share is enough if the error is negligible beside the value, when both are multiplied by the
/// variables.
constexpr double small_derivative_accuracy = 0x1p-24;

/// The results in one lane, or nothing if one of them is not accurate.
std::optional<std::vector<double>> accurate_results(std::span<const BallTape::Result> balls, std::size_t lane,
                                                    std::span<const ir::Result> entries,
                                                    std::span<const double> inputs) {
  double value_size = 0;
  std::vector<double> reals(balls.size());
  for (const ir::Result& entry : entries) {
    double size = 0;
    double radius = 0;
    for (std::size_t r = entry.offset; r < entry.offset + ir::reals_in(entry.type); ++r) {
      const double value = balls[r].value[lane];
      size += std::abs(value);
      radius += balls[r].radius[lane];
      // A part that may be zero is only noise.
      reals[r] = std::abs(value) > balls[r].radius[lane] ? value : 0;
    }
    // The derivatives of a quantity follow it.
    if (entry.order == 0) value_size = size;
    double scale = 1;
    for (const std::size_t p : entry.variables()) scale *= std::abs(inputs[p]);
    const bool is_small = scale > 0 && scale * radius <= negligible * value_size;
    const double share = entry.order == 0 ? negligible
                         : is_small       ? small_derivative_accuracy
                                          : derivative_accuracy;
    if (!std::isfinite(size) || !(radius <= share * size)) return std::nullopt;
  }
  return reals;
}

}  // namespace

Fallback::Fallback(std::function<ir::Tape()> make_tape, ir::ResultList result_list,
                   std::vector<double> values, std::vector<ir::ParameterId> variables,
                   support::VectorUnit unit)
    : make_tape_(std::move(make_tape)),
      result_list_(std::move(result_list)),
      values_(std::move(values)),
      variables_(std::move(variables)),
      unit_(unit) {}

std::vector<double> Fallback::recompute_point(std::span<const double> inputs) const {
  return std::move(recompute_points(std::array{std::vector(inputs.begin(), inputs.end())}).front());
}

std::vector<std::vector<double>> Fallback::recompute_points(
    std::span<const std::vector<double>> points) const {
  std::call_once(is_made_, [&] {
    const ir::Tape tape = make_tape_();
    tapes_.emplace(Tapes{BallTape(tape, unit_), PreciseTape(tape), result_list_.entries()});
  });
  const Tapes& tapes = *tapes_;  // NOLINT(bugprone-unchecked-optional-access): call_once made them.
  std::vector<BallTape::Row> rows(values_.size() + 1);
  for (std::size_t p = 0; p < values_.size(); ++p) rows[p].fill(values_[p]);
  for (std::size_t lane = 0; lane < BallTape::lanes; ++lane) {
    const std::vector<double>& inputs = points[std::min(lane, points.size() - 1)];
    for (std::size_t p = 0; p < variables_.size(); ++p) rows[variables_[p].index()][lane] = inputs[p];
    rows.back()[lane] = inputs.back();
  }
  const bool has_balls = tapes.balls.can_run();
  const std::vector<BallTape::Result> balls =
      has_balls ? tapes.balls.run(rows) : std::vector<BallTape::Result>();
  std::vector<std::vector<double>> results;
  results.reserve(points.size());
  for (std::size_t lane = 0; lane < points.size(); ++lane) {
    std::optional<std::vector<double>> reals =
        has_balls ? accurate_results(balls, lane, tapes.entries, points[lane]) : std::nullopt;
    const auto in_lane = [&](const BallTape::Row& row) { return row[lane]; };
    results.push_back(reals ? std::move(*reals)
                            : recompute(tapes.precise, result_list_, support::transformed(rows, in_lane)));
  }
  return results;
}

}  // namespace symsens::runtime
