#include "driver/choice/method_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "passes/extract/search.hpp"
#include "passes/lower/cost.hpp"
#include "passes/lower/screen.hpp"
#include "passes/lower/stage.hpp"
#include "passes/numerics/samples.hpp"
#include "support/tuning.hpp"

namespace symsens::driver {
namespace {

/// A derivation with its estimated time, and with its accuracy at the sample points.
struct Candidate {
  Derivation derivation;
  Algorithm algorithm{};
  double cycles = 0;
  /// At how many sample points the error estimate is above 1, and at how many it is not far below 1.
  std::size_t flagged = 0;
  std::size_t marginal = 0;
  /// A factor on its time for the points that it flags far from nominal, once that has been measured.
  std::optional<double> penalty;

  /// Accuracy decides first. To win on time, this candidate must be faster by the factor `handicap`.
  bool beats(const Candidate& other, double handicap) const {
    return std::tuple(flagged, marginal, cycles * handicap) <
           std::tuple(other.flagged, other.marginal, other.cycles);
  }

  std::string describe() const {
    const std::string accuracy =
        marginal == 0 ? "and is accurate at all"
                      : fmt::format("but loses {} digits at {} of the", flagged > 0 ? "too many" : "several",
                                    flagged > 0 ? flagged : marginal);
    return fmt::format("{} takes {} operations, about {:.0f} cycles a vector, {} {} sample points",
                       name_of(algorithm), derivation.tape.operation_count(), cycles, accuracy,
                       passes::sample_count);
  }
};

passes::Strategy strategy_number(std::size_t attempt) {
  constexpr auto& thresholds = tuning::elimination::pivot_thresholds;
  const std::size_t round = attempt / thresholds.size();
  return {.threshold = thresholds.at(attempt % thresholds.size()),
          .min_gain = attempt % 2 == 0 ? 0 : tuning::elimination::min_diagonal_gain,
          .seed = round / 2,
          .defers_ports = round % 2 == 0};
}

class Search {
 public:
  Search(const passes::Problem& problem, Target target, const MakeAttempt& make)
      : problem_(problem), target_(target), make_(make), samples_(passes::sample_points(problem.domain)) {}

  Candidate best_elimination() {
    Candidate general = *assess({Algorithm::elimination, strategy_number(0)});
    // The guard without an adjoint flags more points, and generated C cannot recompute them. Its cost grows
    // with the factors, and not with the stamps, so it does not pay in a large circuit.
    if (problem_.order > 0 || target_ == Target::c_source || size_of(general) > instruction_budget())
      return improved(std::move(general));
    Candidate value_only = *assess({Algorithm::value_only_elimination, strategy_number(0)});
    if (value_only.cycles >= general.cycles) return improved(std::move(general));
    value_only = improved(std::move(value_only));
    if (value_only.marginal == 0) return value_only;
    general = improved(std::move(general));
    return std::move(value_only.beats(general, 1) ? value_only : general);
  }

  std::optional<Candidate> best_extraction(std::optional<std::size_t> max_operations) const {
    if (problem_.form == Form::bode) return extraction(Algorithm::bode_extraction, max_operations);
    std::optional<Candidate> hoang = extraction(Algorithm::hoang_extraction, max_operations);
    if (!hoang || problem_.form == Form::hoang || problem_.order == 0) return hoang;
    // Bode's form is shorter only if the circuit is small, or if several outputs or a Hessian share
    // cofactors.
    const std::size_t operations = hoang->derivation.tape.operation_count();
    const bool shares_cofactors = problem_.order > 1 || problem_.ports.outputs.size() > 1;
    if (operations > tuning::method::max_operations_to_try_bode && !shares_cofactors) return hoang;
    std::optional<Candidate> bode = extraction(Algorithm::bode_extraction, operations * 3);
    return bode && bode->beats(*hoang, 1) ? std::move(bode) : std::move(hoang);
  }

  /// The polynomial form, if the problem has enough points for each set of parameters, and if that form is
  /// accurate.
  std::optional<Candidate> in_horner_form(std::optional<std::size_t> max_operations) const {
    namespace tuned = tuning::method;
    if (problem_.order > 0 || problem_.points_per_set < tuned::points_for_horner_form ||
        problem_.form == Form::bode)
      return std::nullopt;
    if (max_operations)
      *max_operations *= std::min(problem_.points_per_set / tuned::points_for_horner_form,
                                  tuned::max_growth_for_horner_form);
    std::optional<Candidate> candidate = extraction(Algorithm::horner_extraction, max_operations);
    if (!candidate || candidate->marginal > 0) return std::nullopt;
    const passes::StagedTape staged = passes::stage(candidate->derivation.tape);
    candidate->cycles =
        passes::estimated_cycles(staged.per_frequency) +
        passes::estimated_cycles(staged.set_up) / static_cast<double>(problem_.points_per_set);
    return candidate;
  }

  Derivation best_of_both() {
    Candidate eliminated = best_elimination();
    const double handicap = target_ == Target::c_source ? tuning::method::elimination_handicap_in_c
                                                        : tuning::method::elimination_handicap;
    // A cycle has room for two operations.
    std::optional<std::size_t> limit;
    if (eliminated.marginal == 0) {
      limit = static_cast<std::size_t>(handicap * 2 * eliminated.cycles);
    } else if (target_ == Target::library) {
      // Any extraction beats a flagged elimination. A limit that none reaches still shortens the search.
      constexpr std::size_t out_of_reach = std::size_t{1} << 40U;
      limit = eliminated.flagged > 0
                  ? out_of_reach
                  : static_cast<std::size_t>(tuning::method::max_price_of_margin * 2 * eliminated.cycles);
    }
    std::optional<Candidate> extracted = in_horner_form(limit);
    if (!extracted) extracted = best_extraction(limit);
    std::vector reasons{eliminated.describe(),
                        extracted ? extracted->describe()
                        : limit && eliminated.flagged == 0
                            ? "a quick search shows that extraction would take more operations"
                            : "the circuit is too wide to extract"};
    Derivation chosen =
        std::move(extracted && !eliminated.beats(*extracted, handicap) ? *extracted : eliminated).derivation;
    chosen.reasons = std::move(reasons);
    return chosen;
  }

 private:
  static std::size_t size_of(const Candidate& candidate) {
    return candidate.derivation.tape.instructions.size();
  }

  std::size_t by_effort(tuning::ByEffort<std::size_t> value) const {
    return problem_.effort == Effort::high ? value.high : value.normal;
  }

  std::size_t instruction_budget() const { return by_effort(tuning::elimination::instruction_budget); }

  /// The best of a first elimination and those with the other strategies.
  Candidate improved(Candidate best) {
    namespace tuned = tuning::elimination;
    const std::size_t size = size_of(best);
    const bool is_last_resort = best.algorithm == Algorithm::elimination;
    std::size_t best_number = 0;
    for (std::size_t number = 1; number < by_effort(tuned::max_attempts); ++number) {
      const std::size_t factor = best.flagged > 0 && is_last_resort ? tuned::budget_factor_if_inaccurate : 1;
      if ((number + 1) * size >= instruction_budget() * factor) break;
      if ((best.marginal == 0 || !is_last_resort) && number > best_number + by_effort(tuned::patience)) break;
      const passes::Strategy strategy = strategy_number(number);
      Candidate next = *assess({best.algorithm, strategy});
      if (!is_better_elimination(next, best, strategy.min_gain > 0 ? tuned::diagonal_handicap : 1)) continue;
      best = std::move(next);
      best_number = number;
    }
    return best;
  }

  /// Pivot orders that are alike at the nominal values can differ much in what they flag far from them.
  bool is_better_elimination(Candidate& next, Candidate& best, double handicap) {
    if (next.flagged != best.flagged || next.marginal != best.marginal) return next.beats(best, handicap);
    const double to_beat = best.cycles * penalty(best) / handicap;
    return next.cycles < to_beat && next.cycles * penalty(next) < to_beat;
  }

  double penalty(Candidate& candidate) {
    namespace tuned = tuning::method;
    if (candidate.penalty) return *candidate.penalty;
    double sum = 1;
    for (std::size_t i = 0; i < tuned::scatters.size(); ++i) {
      const auto [factor, cost] = tuned::scatters.at(i);
      std::vector<passes::SamplePoint>& points = far_points_.at(i);
      if (points.empty())
        points = passes::scattered_points(problem_.domain, tuned::points_per_scatter, factor);
      const auto flagged =
          std::ranges::count_if(error_estimates(candidate, points), [](double e) { return e > 1; });
      sum += cost * static_cast<double>(flagged) / tuned::points_per_scatter;
    }
    return candidate.penalty.emplace(sum);
  }

  std::vector<double> error_estimates(const Candidate& candidate,
                                      std::span<const passes::SamplePoint> points) const {
    return passes::error_estimates_at(candidate.derivation.tape, problem_.variables, points);
  }

  std::optional<Candidate> assess(const Attempt& attempt) const {
    std::optional<Derivation> derivation = make_(attempt);
    if (!derivation) return std::nullopt;
    Candidate candidate{std::move(*derivation), attempt.algorithm};
    candidate.cycles = passes::estimated_cycles(candidate.derivation.tape);
    for (const double estimate : error_estimates(candidate, samples_)) {
      candidate.flagged += estimate > 1 ? 1 : 0;
      candidate.marginal += estimate > tuning::method::marginal_error_estimate ? 1 : 0;
    }
    return candidate;
  }

  std::optional<Candidate> extraction(Algorithm algorithm, std::optional<std::size_t> max_operations) const {
    // A lower bound on the real operations for each step of extraction. A complex step takes about 1.5, the
    // guard repeats half of the steps, and each reverse sweep takes two steps for one.
    const std::size_t per_step = problem_.order == 0   ? 2
                                 : problem_.order == 1 ? 4
                                                       : 4 + problem_.variables.size();
    return assess({algorithm, {}, max_operations ? std::optional(*max_operations / per_step) : std::nullopt});
  }

  const passes::Problem& problem_;
  Target target_;
  const MakeAttempt& make_;
  std::vector<passes::SamplePoint> samples_;
  std::array<std::vector<passes::SamplePoint>, tuning::method::scatters.size()> far_points_;
};

}  // namespace

std::string_view name_of(Algorithm algorithm) {
  if (algorithm == Algorithm::elimination) return "elimination";
  if (algorithm == Algorithm::value_only_elimination) return "elimination without an adjoint";
  if (algorithm == Algorithm::horner_extraction) return "extraction of the coefficients of s";
  return algorithm == Algorithm::hoang_extraction ? "extraction in Hoang's form"
                                                  : "extraction in Bode's form";
}

Derivation choose_derivation(const passes::Problem& problem, Method method, Target target,
                             const MakeAttempt& make) {
  Search search(problem, target, make);
  if (method == Method::automatic && problem.form == Form::automatic) return search.best_of_both();
  std::optional<Candidate> only =
      method == Method::eliminate ? search.best_elimination() : search.in_horner_form({});
  if (!only) only = search.best_extraction({});
  if (!only) refuse_as_too_wide(problem.network);
  only->derivation.reasons = {only->describe()};
  return std::move(only->derivation);
}

void refuse_as_too_wide(const ir::Network& network) {
  support::fail(
      network.where,
      fmt::format("the circuit is too wide to extract: no order was found that cuts it at {} nodes or fewer "
                  "and takes at most {} products",
                  passes::widest_boundary, passes::product_budget),
      "use --method eliminate, which works at any width");
}

}  // namespace symsens::driver
