#include "runtime/fallback/fallback.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/fallback/exact_zeros.hpp"
#include "runtime/fallback/recompute.hpp"
#include "support/random.hpp"
#include "support/ranges.hpp"

namespace symsens::runtime {
namespace {

/// Makes a result exact that is known to be zero, unless its point may be singular.
void settle_zero(BallTape::Result& result, std::size_t lane) {
  if (std::isfinite(result.radius[lane]) && std::abs(result.value[lane]) <= result.radius[lane])
    result.value[lane] = result.radius[lane] = 0;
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
  Group group(*this);
  for (std::size_t lane = 0; lane < points.size(); ++lane) {
    for (std::size_t p = 0; p < variables_.size(); ++p) group.parameter(p)[lane] = points[lane][p];
    group.hertz()[lane] = points[lane].back();
  }
  group.run(points.size());
  std::vector<std::vector<double>> results(points.size(), std::vector<double>(result_list_.real_count()));
  for (std::size_t lane = 0; lane < points.size(); ++lane) {
    for (std::size_t r = 0; r < results[lane].size(); ++r) results[lane][r] = group.result(r)[lane];
  }
  return results;
}

const Fallback::Tapes& Fallback::tapes() const {
  std::call_once(is_made_, [&] {
    const ir::Tape tape = make_tape_();
    PreciseTape precise(tape);
    std::vector<std::size_t> rows =
        support::transformed(variables_, [](ir::ParameterId p) { return std::size_t{p.index()}; });
    rows.push_back(values_.size());
    // What is zero at a random point is zero at every point.
    std::vector<double> inputs = values_;
    inputs.push_back(0);
    support::Random random(1);
    for (const std::size_t row : rows) inputs[row] = random.unit();
    std::vector<std::size_t> zeros = find_exact_zeros(precise.code(), inputs);
    tapes_.emplace(Tapes{BallTape(tape, unit_), std::move(precise),
                         Acceptance(result_list_, std::move(rows), unit_), std::move(zeros)});
  });
  return *tapes_;  // NOLINT(bugprone-unchecked-optional-access): call_once made them.
}

Fallback::Group::Group(const Fallback& fallback)
    : fallback_(&fallback),
      tapes_(&fallback.tapes()),
      inputs_(fallback.values_.size() + 1),
      results_(fallback.result_list_.real_count()),
      memory_(tapes_->balls.make_memory()) {
  for (std::size_t p = 0; p < fallback.values_.size(); ++p) inputs_[p].fill(fallback.values_[p]);
}

void Fallback::Group::run(std::size_t count) {
  is_singular_ = {};
  if (!tapes_->balls.can_run()) {
    for (std::size_t lane = 0; lane < count; ++lane) finish(lane, Verdict::inaccurate);
    return;
  }
  const Verdicts bounded = run_lanes(BallTape::Errors::bounded, results_);
  if (std::ranges::max(std::span(bounded).first(count)) == Verdict::accurate) return;
  sampled_.resize(results_.size());
  const Verdicts sampled = run_lanes(BallTape::Errors::sampled, sampled_);
  for (std::size_t lane = 0; lane < count; ++lane) {
    if (bounded[lane] != Verdict::accurate) finish(lane, sampled[lane]);
  }
}

Verdicts Fallback::Group::run_lanes(BallTape::Errors errors, std::span<BallTape::Result> results) {
  tapes_->balls.run(inputs_, errors, memory_, results);
  for (const std::size_t r : tapes_->zeros) {
    for (std::size_t lane = 0; lane < BallTape::lanes; ++lane) settle_zero(results[r], lane);
  }
  return tapes_->acceptance.judge(inputs_, results);
}

void Fallback::Group::finish(std::size_t lane, Verdict verdict) {
  if (verdict == Verdict::may_have_zeros) {
    for (const std::size_t r : find_exact_zeros(tapes_->precise.code(), inputs_of(lane)))
      settle_zero(sampled_[r], lane);
    verdict = tapes_->acceptance.judge(inputs_, sampled_)[lane];
  }
  if (verdict == Verdict::accurate) {
    for (std::size_t r = 0; r < results_.size(); ++r) results_[r].value[lane] = sampled_[r].value[lane];
    return;
  }
  const std::vector<double> reals = recompute(tapes_->precise, fallback_->result_list_, inputs_of(lane));
  for (std::size_t r = 0; r < results_.size(); ++r) results_[r].value[lane] = reals[r];
  is_singular_[lane] = std::ranges::any_of(reals, [](double x) { return std::isnan(x); });
}

std::vector<double> Fallback::Group::inputs_of(std::size_t lane) const {
  return support::transformed(inputs_, [&](const BallTape::Row& row) { return row[lane]; });
}

}  // namespace symsens::runtime
