#include "driver/grid/form_choice.hpp"

#include <fmt/core.h>

#include <cmath>

#include "driver/grid/trial.hpp"
#include "passes/eliminate/eliminate.hpp"
#include "passes/grid/compensation.hpp"
#include "passes/grid/multilinear.hpp"
#include "passes/grid/polynomials.hpp"
#include "passes/lower/cost.hpp"
#include "support/random.hpp"
#include "support/tuning.hpp"

namespace symsens::driver {
namespace {

namespace tuned = tuning::grid;

/// The share of the points that the guard flags, across the band and within 5 % of the nominal values.
double flagged_share(const passes::Problem& problem, const GridDerivation& derivation,
                     support::VectorUnit unit) {
  constexpr std::size_t frequencies = 16;
  support::Random random(4);
  std::vector<std::vector<double>> sets(8);
  for (std::vector<double>& set : sets) {
    for (const ir::ParameterId id : problem.variables)
      set.push_back(problem.domain.values[id.index()] * (0.95 + 0.1 * random.unit()));
  }
  const auto [low, high] = problem.domain.band;
  std::vector<double> hertz;
  while (hertz.size() < frequencies)
    hertz.push_back(low * std::pow(high / low, static_cast<double>(hertz.size()) / (frequencies - 1)));
  const std::vector<TrialPoint> points = try_grid(derivation, unit, sets, hertz);
  return static_cast<double>(std::ranges::count_if(points, &TrialPoint::is_flagged)) /
         static_cast<double>(points.size());
}

class Search {
 public:
  Search(const passes::Problem& problem, const ir::Tape& general, const CodeOptions& options)
      : problem_(problem),
        unit_(options.unit),
        frequencies_(static_cast<double>(frequencies_per_set(options))),
        general_cycles_(passes::estimated_cycles(general)) {
    consider({GridForm::direct, passes::stage_for_grid(general, general.parameter_count)}, 0);
  }

  void try_reduction() {
    // The operations for a point grow as the cube of the number of parts.
    const auto worthwhile = static_cast<std::size_t>(std::cbrt(2 * general_cycles_));
    const std::size_t max_parts =
        std::clamp(worthwhile, tuned::max_multilinear_parts, tuned::max_compensated_parts);
    if (problem_.by_s || problem_.variables.size() > 2 * max_parts) return;
    const ir::System system = assemble_system(problem_, passes::assembly_for_elimination(problem_));
    std::optional<passes::Reduction> reduction =
        passes::reduce_to_variable_parts(problem_, system, max_parts);
    if (!reduction) return;
    if (problem_.order == 0 && reduction->parts.size() <= tuned::max_multilinear_parts &&
        try_form(GridForm::multilinear, passes::multilinear_program(*reduction)) && is_cheap())
      return;
    try_form(GridForm::compensation, passes::compensation_program(problem_, std::move(*reduction)));
  }

  void try_polynomials() {
    if (problem_.order > 0 || frequencies_ < tuning::method::points_for_horner_form || is_cheap()) return;
    // A step of the extraction takes several cycles for all the coefficients.
    const auto max_steps = static_cast<std::size_t>(cycles_ * frequencies_ / 8);
    if (const auto program =
            passes::polynomial_program(problem_, assemble_system(problem_),
                                       {problem_.effort, problem_.error_limits.headroom, max_steps}))
      try_form(GridForm::polynomials, *program);
  }

  GridDerivation best() && {
    reasons_.push_back(fmt::format("a grid runs in the {} form", name_of(best_.form)));
    best_.reasons = std::move(reasons_);
    return std::move(best_);
  }

 private:
  bool is_cheap() const { return cycles_ * tuned::sufficient_gain < general_cycles_; }

  /// True if the form is the best so far.
  bool try_form(GridForm form, const passes::GridProgram& program) {
    std::optional<GridDerivation> derivation = lower_grid(problem_, form, program, unit_);
    if (!derivation) return false;
    const double flagged = flagged_share(problem_, *derivation, unit_);
    return consider(std::move(*derivation), flagged);
  }

  bool consider(GridDerivation derivation, double flagged) {
    const passes::GridTapes& tapes = derivation.tapes;
    const double cycles = passes::estimated_cycles(tapes.per_point) +
                          passes::estimated_cycles(tapes.per_set) / frequencies_ +
                          flagged * tuned::cost_of_flagged_point * general_cycles_;
    reasons_.push_back(fmt::format(
        "the {} form of a grid takes {} operations for each point and {} for each set, about {:.0f} cycles a "
        "vector{}",
        name_of(derivation.form), tapes.per_point.operation_count(), tapes.per_set.operation_count(), cycles,
        flagged > 0
            ? fmt::format(", and loses digits at {:.0f} % of the sample points", std::ceil(100 * flagged))
            : ""));
    if (cycles >= cycles_) return false;
    cycles_ = cycles;
    best_ = std::move(derivation);
    return true;
  }

  const passes::Problem& problem_;
  support::VectorUnit unit_;
  double frequencies_;
  double general_cycles_;
  GridDerivation best_;
  double cycles_ = INFINITY;
  std::vector<std::string> reasons_;
};

}  // namespace

GridDerivation choose_grid_form(const passes::Problem& problem, Method method, const ir::Tape& general,
                                const CodeOptions& options) {
  Search search(problem, general, options);
  if (problem.network.clock) return std::move(search).best();
  if (method != Method::extract && problem.form == Form::automatic) search.try_reduction();
  if (method != Method::eliminate && problem.form != Form::bode) search.try_polynomials();
  return std::move(search).best();
}

}  // namespace symsens::driver
