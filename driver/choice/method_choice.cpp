#include "driver/choice/method_choice.hpp"

#include <fmt/core.h>

#include <tuple>

#include "passes/extract/search.hpp"
#include "passes/lower/cost.hpp"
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
  return {thresholds.at(attempt % thresholds.size()),
          attempt % 2 == 0 ? 0 : tuning::elimination::min_diagonal_gain, attempt / thresholds.size()};
}

class Search {
 public:
  Search(const passes::Problem& problem, const MakeAttempt& make) : problem_(problem), make_(make) {}

  Candidate best_elimination() const {
    namespace tuned = tuning::elimination;
    const bool is_high = problem_.effort == Effort::high;
    const std::size_t max_attempts = is_high ? tuned::max_attempts.high : tuned::max_attempts.normal;
    const std::size_t budget = is_high ? tuned::instruction_budget.high : tuned::instruction_budget.normal;
    Candidate best = *assess({Algorithm::elimination, strategy_number(0)});
    const std::size_t size = best.derivation.tape.instructions.size();
    for (std::size_t number = 1; number < max_attempts; ++number) {
      if ((number + 1) * size >= budget * (best.flagged > 0 ? tuned::budget_factor_if_inaccurate : 1)) break;
      const passes::Strategy strategy = strategy_number(number);
      Candidate next = *assess({Algorithm::elimination, strategy});
      if (next.beats(best, strategy.min_gain > 0 ? tuned::diagonal_handicap : 1)) best = std::move(next);
    }
    return best;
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
    std::optional<Candidate> bode = extraction(Algorithm::bode_extraction, operations * 2);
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

  Derivation best_of_both(Target target) const {
    Candidate eliminated = best_elimination();
    const double handicap = target == Target::c_source ? tuning::method::elimination_handicap_in_c
                                                       : tuning::method::elimination_handicap;
    std::optional<std::size_t> limit;
    if (eliminated.marginal == 0) limit = static_cast<std::size_t>(handicap * 2 * eliminated.cycles);
    std::optional<Candidate> extracted = in_horner_form(limit);
    if (!extracted) extracted = best_extraction(limit);
    std::vector reasons{eliminated.describe(),
                        extracted ? extracted->describe()
                        : limit   ? "a quick search shows that extraction would take more operations"
                                  : "the circuit is too wide to extract"};
    Derivation chosen =
        std::move(extracted && !eliminated.beats(*extracted, handicap) ? *extracted : eliminated).derivation;
    chosen.reasons = std::move(reasons);
    return chosen;
  }

 private:
  std::optional<Candidate> assess(const Attempt& attempt) const {
    std::optional<Derivation> derivation = make_(attempt);
    if (!derivation) return std::nullopt;
    Candidate candidate{std::move(*derivation), attempt.algorithm};
    candidate.cycles = passes::estimated_cycles(candidate.derivation.tape);
    for (const double estimate :
         passes::sample_error_estimates(candidate.derivation.program, problem_.domain)) {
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
  const MakeAttempt& make_;
};

}  // namespace

std::string_view name_of(Algorithm algorithm) {
  if (algorithm == Algorithm::elimination) return "elimination";
  if (algorithm == Algorithm::horner_extraction) return "extraction of the coefficients of s";
  return algorithm == Algorithm::hoang_extraction ? "extraction in Hoang's form"
                                                  : "extraction in Bode's form";
}

Derivation choose_derivation(const passes::Problem& problem, Method method, Target target,
                             const MakeAttempt& make) {
  const Search search(problem, make);
  if (method == Method::automatic && problem.form == Form::automatic) return search.best_of_both(target);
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
