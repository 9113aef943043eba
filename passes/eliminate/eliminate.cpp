#include "passes/eliminate/eliminate.hpp"

#include <map>
#include <ranges>

#include "ir/graph/evaluate.hpp"
#include "passes/assemble/assemble.hpp"
#include "passes/derivatives/adjoint.hpp"
#include "passes/eliminate/factors.hpp"
#include "passes/eliminate/guard.hpp"
#include "passes/numerics/running_error.hpp"
#include "support/ranges.hpp"

namespace symsens::passes {
namespace {

using ir::Expr;

/// The weights of the stamps on each pair of edges.
using ParallelStamps = std::map<std::array<ir::Edge, 2>, std::vector<Expr>>;

/// By pivot: the stamps whose ends are all known when the back substitutions have reached that pivot.
std::vector<ParallelStamps> stamps_by_pivot(const ir::System& system, std::span<const Expr> weights,
                                            const Factors& factors) {
  std::array<std::vector<std::size_t>, 2> pivot_of;
  for (const ir::Side side : ir::both_sides) {
    pivot_of[side].assign(system.size(side), factors.pivots.size());
    for (std::size_t k = 0; k < factors.pivots.size(); ++k) pivot_of[side][factors.pivots[k].index[side]] = k;
  }
  std::vector<ParallelStamps> stamps(factors.pivots.size());
  for (std::size_t i = 0; i < system.stamps.size(); ++i) {
    std::array<ir::Edge, 2> edges = system.stamps[i].edges;
    Expr weight = weights[i];
    std::size_t first = factors.pivots.size();
    for (const ir::Side side : ir::both_sides) {
      weight = weight.negated_if(edges[side].normalize());
      for (const ir::End end : edges[side].ends) first = std::min(first, pivot_of[side][end.index]);
    }
    stamps[first][edges].push_back(weight);
  }
  return stamps;
}

/// The solution and the adjoint solution of each output, computed together. It also collects the terms for
/// the derivatives and the guards.
class Solver {
 public:
  Solver(ir::Graph& graph, const ir::System& system, std::span<const Expr> weights, const Factors& factors)
      : graph_(graph),
        system_(system),
        factors_(factors),
        exclusive_(exclusive_weights(graph, weights)),
        forward_(graph, factors, ir::column_side, excitation(graph, system)),
        guards_(system.probes.size(), TellegenGuard(exclusive_)) {
    for (const ir::Edge& probe : system.probes) {
      std::vector<Expr> right(system.size(ir::column_side));
      inject(graph, right, probe, ir::one);
      adjoints_.emplace_back(graph, factors, ir::row_side, std::move(right));
    }
    const auto stamps = stamps_by_pivot(system, weights, factors);
    for (std::size_t k = factors.pivots.size(); k-- > 0;) {
      forward_.step(graph, factors.pivots[k]);
      for (Substitution& adjoint : adjoints_) adjoint.step(graph, factors.pivots[k]);
      for (const auto& [edges, parallel] : stamps[k]) gather_stamps(edges, parallel);
    }
    for (const ir::Source& source : system.sources) gather_source(source);
  }

  std::vector<Expr> values() const {
    return support::transformed(system_.probes,
                                [&](const ir::Edge& probe) { return forward_.across(graph_, probe); });
  }
  /// The stamps, then the sources.
  std::span<const AdjointTerm> terms() const { return terms_; }
  const TellegenGuard& guard(std::size_t output) const { return guards_[output]; }

  std::vector<Expr> respond(std::span<const Injection> injections) const {
    std::vector<Expr> right(system_.size(ir::row_side));
    for (const auto& [term, amount] : injections) inject(graph_, right, edges_[term][ir::row_side], -amount);
    Substitution change(graph_, factors_, ir::column_side, std::move(right));
    for (const Pivot& pivot : factors_.pivots | std::views::reverse) change.step(graph_, pivot);
    return support::transformed(
        edges_, [&](const auto& edges) { return change.across(graph_, edges[ir::column_side]); });
  }

 private:
  Difference difference(const Substitution& solution, const ir::Edge& edge) {
    const ir::Edge one_end = edge.ends[1].index == 0 ? ir::Edge{} : ir::Edge::between(edge.ends[0].index, 0);
    return {solution.across(graph_, edge), solution.across(graph_, one_end)};
  }

  void add_term(const std::array<ir::Edge, 2>& edges, Expr weight, Expr forward) {
    const auto across_rows = [&](const Substitution& adjoint) {
      return adjoint.across(graph_, edges[ir::row_side]);
    };
    terms_.push_back({weight, forward, support::transformed(adjoints_, across_rows)});
    edges_.push_back(edges);
  }

  void gather_stamps(const std::array<ir::Edge, 2>& edges, std::span<const Expr> weights) {
    const Difference x = difference(forward_, edges[ir::column_side]);
    for (std::size_t output = 0; output < guards_.size(); ++output) {
      guards_[output].add_stamps(graph_, weights, x, difference(adjoints_[output], edges[ir::row_side]));
    }
    for (const Expr weight : weights) add_term(edges, weight, x.across);
  }

  void gather_source(const ir::Source& source) {
    add_term({source.rows, ir::Edge{}}, source.amplitude, ir::one);
    for (std::size_t output = 0; output < guards_.size(); ++output) {
      guards_[output].add_source(graph_, graph_.multiply(source.amplitude, terms_.back().adjoint[output]));
    }
  }

  ir::Graph& graph_;
  const ir::System& system_;
  const Factors& factors_;
  std::set<Expr> exclusive_;
  Substitution forward_;
  std::vector<Substitution> adjoints_;
  std::vector<TellegenGuard> guards_;
  std::vector<AdjointTerm> terms_;
  /// By adjoint term.
  std::vector<std::array<ir::Edge, 2>> edges_;
};

}  // namespace

AssemblyOptions assembly_for_elimination(const Problem& problem) {
  return {.needs_own_current = [&problem](Expr impedance) {
    const TuningDomain& at = problem.domain;
    return ir::evaluate(problem.network.graph, impedance, at.values, ir::s_at(at.band[0])) == 0.0;
  }};
}

ir::Program eliminated_program(const Problem& problem, const ir::System& system, const Strategy& strategy) {
  ir::Program program = problem.new_program();
  ir::Graph& graph = program.graph;
  const std::vector<Expr> weights = weights_of(graph, system);
  const Factors factors = factorize(graph, system, weights, problem.domain, strategy);
  const Solver solver(graph, system, weights, factors);
  const std::vector<Expr> values = solver.values();
  program.error_estimates.push_back(growth_error_estimate(graph, factors.growth, problem.error_limits));
  for (std::size_t output = 0; output < values.size(); ++output) {
    program.error_estimates.push_back(solver.guard(output).error_estimate(graph, values[output], problem));
  }
  program.results =
      with_derivatives(graph, program.result_list, values, solver.terms(), problem.variables_in(graph),
                       [&](std::span<const Injection> injections) { return solver.respond(injections); });
  if (problem.order > 0) mark_bounded_results(program, solver.terms().first(system.stamps.size()));
  return program;
}

ir::Program value_only_program(const Problem& problem, const ir::System& system, const Strategy& strategy) {
  ir::Program program = problem.new_program();
  ir::Graph& graph = program.graph;
  std::vector<Expr> weights = weights_of(graph, system);
  const Factors factors = factorize(graph, system, weights, problem.domain, strategy);
  // The unknowns that no probe depends on are dead code.
  Substitution solution(graph, factors, ir::column_side, excitation(graph, system));
  for (const Pivot& pivot : factors.pivots | std::views::reverse) solution.step(graph, pivot);
  for (const ir::Edge& probe : system.probes) program.results.push_back(solution.across(graph, probe));
  for (const ir::Source& source : system.sources) weights.push_back(source.amplitude);
  return with_running_error(program, weights, problem.error_limits);
}

}  // namespace symsens::passes
