#include "symsens/monte_carlo.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "analysis/statistics/draws.hpp"
#include "analysis/statistics/sampler.hpp"
#include "analysis/study/study_setup.hpp"
#include "ir/network/network.hpp"
#include "support/thread_pool.hpp"

namespace symsens {

struct MonteCarlo::State {
  analysis::Plan plan;
  KernelInfo info;
};

namespace {

constexpr std::uint64_t max_samples = std::uint64_t{1} << 63U;

void warn_of_nominal_failures(const analysis::Totals& totals, const support::Span& where,
                              std::vector<std::string>& warnings) {
  for (std::size_t l = 0; l < totals.study.limits.size(); ++l) {
    const double margin = totals.scalings[totals.margin_at(l)].nominal;
    if (margin >= 0) continue;
    warnings.push_back(support::render(
        {support::Severity::warning, where,
         fmt::format("the nominal circuit itself fails '{}', {}", to_string(totals.study.limits[l]),
                     std::isnan(margin) ? "because it is singular within the band"
                                        : fmt::format("by {:.4g}", -margin))}));
  }
}

/// Warns about a phase bound that is over 180 degrees from the nominal phase. The tolerances cannot affect
/// such a limit, so the user probably unwrapped the phase differently.
void warn_of_distant_phase_limits(const Study& study, const analysis::Phases& phases,
                                  const support::Span& where, std::vector<std::string>& warnings) {
  for (const Limit& limit : study.limits) {
    if (limit.observable != Observable::phase) continue;
    const std::vector<double>& own =
        phases[std::ranges::find(study.outputs, limit.output) - study.outputs.begin()];
    double nearest = Limit::open;
    for (std::size_t f = 0; f < own.size(); ++f) {
      if (limit.covers(study.frequencies[f]))
        nearest = std::min({nearest, std::abs(own[f] - limit.low), std::abs(own[f] - limit.high)});
    }
    if (nearest <= 180) continue;
    warnings.push_back(
        support::render({support::Severity::warning, where,
                         fmt::format("the nominal phase is {:.0f} degrees or more from the bounds of '{}'",
                                     nearest, to_string(limit)),
                         "the phase is unwrapped from the lowest frequency of .ac and --freq, where it is "
                         "between -180 and 180 degrees; add a lower frequency"}));
  }
}

/// Distributes blocks of samples to the threads in rounds. The callbacks run between rounds, on the caller's
/// thread.
class Run {
 public:
  Run(const analysis::Plan& plan, SampleRange range, const RunOptions& options)
      : range_(range), next_(range.first), options_(&options), pool_(options.threads) {
    samplers_.reserve(pool_.size());
    while (samplers_.size() < pool_.size()) samplers_.emplace_back(plan);
  }

  analysis::Totals finish() {
    constexpr std::chrono::milliseconds shortest_round{50};
    constexpr std::size_t max_blocks = 1U << 14U;
    for (std::size_t blocks = pool_.size(); next_ < end();) {
      const auto start = std::chrono::steady_clock::now();
      round(blocks);
      if (std::chrono::steady_clock::now() - start < shortest_round && blocks < max_blocks) blocks *= 2;
    }
    analysis::Totals total = samplers_.front().totals();
    for (const analysis::Sampler& other : std::span(samplers_).subspan(1)) total.add(other.totals());
    if (range_.count > 0) total.ranges = {range_};
    return total;
  }

 private:
  std::uint64_t end() const { return range_.first + range_.count; }

  void round(std::size_t max_blocks) {
    std::vector<SampleRange> blocks;
    while (blocks.size() < max_blocks && next_ < end()) {
      blocks.push_back({next_, std::min(end() - next_, MonteCarlo::block - next_ % MonteCarlo::block)});
      next_ += blocks.back().count;
    }
    std::vector<analysis::Sampler::Failures> failures(blocks.size());
    pool_.share(blocks.size(),
                [&](std::size_t b, std::size_t member) { failures[b] = samplers_[member].take(blocks[b]); });
    for (std::size_t b = 0; b < blocks.size() && options_->on_failure; ++b) {
      for (std::size_t i = 0; i < blocks[b].count; ++i) {
        if (failures[b][i]) options_->on_failure(blocks[b].first + i);
      }
    }
    if (options_->on_progress) options_->on_progress(next_ - range_.first);
  }

  SampleRange range_;
  std::uint64_t next_;
  const RunOptions* options_;
  support::ThreadPool pool_;
  std::vector<analysis::Sampler> samplers_;
};

}  // namespace

MonteCarlo::MonteCarlo(const Circuit& circuit, const Options& options, const MonteCarloOptions& wanted) {
  const Circuit prepared = circuit.prepared_for(options);
  analysis::StudySetup setup = analysis::set_up_study(prepared, options, wanted.limits);
  setup.study.seed = wanted.seed;
  setup.options.order = 0;
  setup.options.vary = Vary::grid;
  setup.options.points_per_set = setup.study.frequencies.size();
  setup.options.expected_points.reset();
  if (constexpr std::uint64_t plenty = 1'000'000'000; wanted.expected_samples)
    setup.options.expected_points =
        (std::min(*wanted.expected_samples, plenty) + block / 4) * setup.study.frequencies.size();
  const Kernel kernel = compile(prepared, setup.options);
  const Study& study = setup.study;
  const analysis::Phases phases = options.operating_point
                                      ? analysis::Phases(study.outputs.size(), {0})
                                      : analysis::nominal_phases(prepared, kernel, study.frequencies);
  State state{analysis::plan_for(kernel, study, phases, options.operating_point), kernel.info()};
  // A saved run with a held operating point may have that point from ngspice, whose tolerances are wider than
  // ours.
  if (prepared.is_nonlinear() && !kernel.info().solves_bias) state.plan.blank.nominal_tolerance = 1e-5;
  std::ranges::copy(analysis::warnings_on_idle_parts(prepared, kernel, study.parts, study.frequencies),
                    std::back_inserter(setup.warnings));
  warn_of_distant_phase_limits(study, phases, prepared.network().where, setup.warnings);
  std::ranges::move(setup.warnings, std::back_inserter(state.info.warnings));
  warn_of_nominal_failures(state.plan.blank, prepared.network().where, state.info.warnings);
  state_ = std::make_shared<const State>(std::move(state));
}

const Study& MonteCarlo::study() const { return state_->plan.blank.study; }
const KernelInfo& MonteCarlo::info() const { return state_->info; }

std::vector<double> MonteCarlo::sample(std::uint64_t number) const {
  if (number >= max_samples) throw std::invalid_argument("sample numbers end at 2^63");
  std::vector<double> values(study().parts.size());
  for (std::size_t p = 0; p < values.size(); ++p)
    analysis::draw(study().parts[p], study().seed, number, std::span(values).subspan(p, 1));
  return values;
}

Tally MonteCarlo::run(SampleRange range, const RunOptions& options) const {
  if (range.first > max_samples || range.count > max_samples - range.first)
    throw std::invalid_argument("sample numbers end at 2^63");
  return Tally(std::make_shared<analysis::Totals>(Run(state_->plan, range, options).finish()));
}

}  // namespace symsens
