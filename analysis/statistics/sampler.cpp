#include "analysis/statistics/sampler.hpp"

#include <algorithm>

#include "analysis/statistics/draws.hpp"
#include "analysis/study/study_setup.hpp"

namespace symsens::analysis {

static_assert(MonteCarlo::block <= Accumulator::longest_row);
static_assert(MonteCarlo::block <= Grid::max_streamed_sets);

Sampler::Sampler(const Plan& plan)
    : plan_(&plan),
      totals_(plan.blank),
      workspace_(plan.kernel.workspace()),
      rows_((2 + totals_.study.parts.size() + plan.kernel.layout().size() + 2 * totals_.study.limits.size()) *
            stride),
      unit_(support::vector_unit_within(plan.kernel.info().vector_bits)),
      limits_of_(totals_.study.outputs.size()) {
  const Study& study = totals_.study;
  for (std::size_t l = 0; l < study.limits.size(); ++l)
    limits_of_[std::ranges::find(study.outputs, study.limits[l].output) - study.outputs.begin()].push_back(l);
}

void Sampler::draw(SampleRange range) {
  const Study& study = totals_.study;
  count_ = range.count;
  for (std::size_t p = 0; p < study.parts.size(); ++p)
    analysis::draw(study.parts[p], study.seed, range.first, part(p), unit_);
  for (std::size_t l = 0; l < study.limits.size(); ++l) {
    std::fill_n(lowest(l), count_, Limit::open);
    std::fill_n(highest(l), count_, -Limit::open);
  }
}

void Sampler::evaluate(std::function<void(std::size_t)> use, bool as_batch) {
  const std::vector<double>& hertz = totals_.study.frequencies;
  totals_.report += plan_->kernel.evaluate_grid({count_, hertz.size(), hertz.data(), part(0).data(),
                                                 result(0), stride, nullptr, std::move(use), as_batch},
                                                workspace_);
  totals_.unconverged += workspace_.unconverged() / hertz.size();
}

void Sampler::measure(std::size_t output, std::size_t frequency) {
  const std::size_t at = totals_.magnitude_at(output, frequency);
  const double inverse_scale = 1 / plan_->blank.scalings[at].scale;
  if (totals_.is_operating_point) {
    std::ranges::transform(std::span(real_parts(output), count_), magnitudes().begin(),
                           [=](double x) { return x * inverse_scale; });
    std::copy_n(imaginary_parts(output), count_, angles().begin());
  } else {
    to_polar(real_parts(output), imaginary_parts(output), inverse_scale, plan_->directions[at / 2],
             magnitudes(), angles(), unit_);
  }
  for (const std::size_t l : limits_of_[output]) {
    const Limit& limit = totals_.study.limits[l];
    if (!limit.covers(totals_.study.frequencies[frequency])) continue;
    const bool is_phase = limit.observable == Observable::phase;
    const Scaling& scaling = plan_->blank.scalings[is_phase ? at + 1 : at];
    widen(is_phase ? angles() : magnitudes(), scaling.scale, scaling.offset, lowest(l), highest(l), unit_);
  }
}

std::span<double> Sampler::margins(std::size_t limit) {
  const Limit& bounds = totals_.study.limits[limit];
  const auto observed = [&](double x) {
    return bounds.observable == Observable::decibel
               ? 20 * std::log10(std::max(x, std::numeric_limits<double>::min()))
               : x;
  };
  const std::span<double> low(lowest(limit), count_);
  const double* const high = highest(limit);
  for (std::size_t i = 0; i < low.size(); ++i) {
    if (std::isnan(low[i])) continue;
    low[i] = std::min(std::isfinite(bounds.low) ? observed(low[i]) - bounds.low : Limit::open,
                      std::isfinite(bounds.high) ? bounds.high - observed(high[i]) : Limit::open);
  }
  return low;
}

Sampler::Failures Sampler::take(SampleRange range) {
  const Study& study = totals_.study;
  draw(range);
  evaluate([&](std::size_t f) {
    for (std::size_t o = 0; o < study.outputs.size(); ++o) {
      measure(o, f);
      totals_.sums[totals_.magnitude_at(o, f)].add(magnitudes(), unit_);
      totals_.sums[totals_.phase_at(o, f)].add(angles(), unit_);
    }
  });
  Failures of_any;
  for (std::size_t l = 0; l < study.limits.size(); ++l) {
    const std::span<double> margin = margins(l);
    Failures failures;
    for (std::size_t i = 0; i < count_; ++i) {
      failures[i] = !(margin[i] >= 0);
      margin[i] /= totals_.scalings[totals_.margin_at(l)].scale;
    }
    totals_.sums[totals_.margin_at(l)].add(margin, unit_);
    totals_.passed[l] += count_ - failures.count();
    of_any |= failures;
  }
  totals_.passed.back() += count_ - of_any.count();
  return of_any;
}

/// Runs a pilot block whose last sample is the nominal circuit.
class Planner {
 public:
  explicit Planner(Plan& plan) : plan_(&plan), totals_(&plan.blank), sampler_(plan) {}

  void calibrate(const Phases& phases) {
    const Study& study = totals_->study;
    sampler_.draw({0, pilot_samples});
    for (std::size_t p = 0; p < study.parts.size(); ++p) sampler_.part(p).back() = study.parts[p].nominal;
    // Tallies merge only if their axes are equal, so the axes must not depend on the form of the grid.
    sampler_.evaluate(
        [&](std::size_t f) {
          for (std::size_t o = 0; o < study.outputs.size(); ++o) calibrate_point(o, f, phases[o][f]);
        },
        true);
    for (std::size_t l = 0; l < study.limits.size(); ++l) calibrate_margin(l);
  }

 private:
  static constexpr std::size_t pilot_samples = 128;

  /// A power of two near the largest of the finite values, whose inverse is finite too.
  static double scale_of(std::span<const double> values, std::span<const double> more = {}) {
    double largest = 0;
    for (const std::span<const double> row : {values, more}) {
      for (const double x : row) largest = std::isfinite(x) ? std::max(largest, std::abs(x)) : largest;
    }
    // The factor 0.7 keeps the common value 1 away from the boundary between two scales.
    return largest == 0 ? 1 : std::ldexp(1.0, std::clamp(std::ilogb(0.7 * largest), -1000, 1000));
  }

  static Accumulator accumulator_for(std::span<const double> pilot, bool is_logarithmic) {
    std::vector<double> finite;
    std::ranges::copy_if(pilot, std::back_inserter(finite), [](double x) { return std::isfinite(x); });
    return Accumulator(Axis::around(finite, is_logarithmic));
  }

  void calibrate_point(std::size_t output, std::size_t frequency, double phase) {
    const std::span<const double> re(sampler_.real_parts(output), pilot_samples);
    const std::span<const double> im(sampler_.imaginary_parts(output), pilot_samples);
    const std::size_t at = totals_->magnitude_at(output, frequency);
    const double magnitude = totals_->is_operating_point ? re.back() : std::hypot(re.back(), im.back());
    // Rounded, so that machines whose kernels differ in the last bits choose the same reference phase.
    const double from = std::round(phase * 1024) / 1024;
    totals_->scalings[at] = {scale_of(re, im), 0, magnitude};
    totals_->scalings[at + 1] = {degrees_per_radian, from, magnitude > 0 ? phase : NAN};
    plan_->directions[at / 2] = std::polar(1.0, from / degrees_per_radian);
    sampler_.measure(output, frequency);
    totals_->sums[at] = accumulator_for(sampler_.magnitudes(), !totals_->is_operating_point);
    totals_->sums[at + 1] = accumulator_for(sampler_.angles(), false);
  }

  void calibrate_margin(std::size_t limit) {
    const std::span<double> margins = sampler_.margins(limit);
    const Scaling scaling{scale_of(margins), 0, margins.back()};
    for (double& margin : margins) margin /= scaling.scale;
    totals_->scalings[totals_->margin_at(limit)] = scaling;
    totals_->sums[totals_->margin_at(limit)] = accumulator_for(margins, false);
  }

  Plan* plan_;
  Totals* totals_;
  Sampler sampler_;
};

Plan plan_for(Kernel kernel, Study study, const Phases& phases, bool is_operating_point) {
  Plan plan{std::move(kernel), {std::move(study)}};
  Totals& blank = plan.blank;
  blank.solves_bias = plan.kernel.info().solves_bias;
  blank.is_operating_point = is_operating_point;
  blank.passed.resize(blank.study.limits.size() + 1);
  plan.directions.resize(blank.margin_at(0) / 2);
  blank.scalings.resize(blank.margin_at(blank.study.limits.size()));
  blank.sums.resize(blank.scalings.size());
  Planner(plan).calibrate(phases);
  return plan;
}

}  // namespace symsens::analysis
