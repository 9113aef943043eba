// The guard of an eliminated kernel, from the solution x and an output's adjoint solution y. It has four
// parts.
//
// Residual: by Tellegen's theorem, the output T equals both y . sources and the sum over the stamps of
// weight * (y across it) * (x across it). Summed from the stamps themselves, and not from the matrix, the
// differences are the errors of T and of the adjoint, to first order. The terms of the sum are the stamps'
// semi-relative sensitivities, and their size says what error is tolerable.
//
// Differences: a voltage across a stamp has the rounding error of the voltages at its ends, however small it
// is.
//
// Poles: near a pole, the terms are far larger than both T and their own usual size.
//
// Growth: a pivot that is small for its row can make an unknown inaccurate even if T does not depend on it.
#pragma once

#include <set>

#include "passes/derivatives/adjoint.hpp"
#include "passes/numerics/chained_sum.hpp"
#include "passes/problem.hpp"

namespace symsens::passes {

/// A solution across an edge, and at one of its ends; the latter is zero if the edge is grounded.
struct Difference {
  ir::Expr across;
  ir::Expr at_end;
};

/// The weights, without signs, that have parameters and share none of them with another weight. Only their
/// terms are certain to appear in the Jacobian. The terms of a gyrator's two stamps, for example, may cancel
/// there.
std::set<ir::Expr> exclusive_weights(const ir::Graph& graph, std::span<const ir::Expr> weights);

class TellegenGuard {
 public:
  /// `exclusive` must outlive the guard.
  explicit TellegenGuard(const std::set<ir::Expr>& exclusive) : exclusive_(&exclusive) {}

  /// For stamps in parallel, which have these weights.
  void add_stamps(ir::Graph& graph, std::span<const ir::Expr> weights, const Difference& x,
                  const Difference& y);
  void add_source(ir::Graph& graph, ir::Expr term) { by_sources_ = graph.subtract(by_sources_, term); }

  /// Above 1 where the output, or a derivative of it, may have lost a third of its digits.
  ir::Expr error_estimate(ir::Graph& graph, ir::Expr output, const Problem& problem) const;

 private:
  ChainedSum<2> by_stamps_;
  const std::set<ir::Expr>* exclusive_;
  /// The squared magnitudes of the terms of exclusive weights, and those of the other terms.
  ChainedSum<2> squares_;
  ChainedSum<2> other_squares_;
  ChainedSum<2> exposure_;
  ir::Expr by_sources_;
};

/// Marks the results that cannot overflow unless the guards of these terms do, so that they need no check.
void mark_bounded_results(ir::Program& program, std::span<const AdjointTerm> stamps);

ir::Expr growth_error_estimate(ir::Graph& graph, ir::Expr growth, const ErrorLimits& error_limits);

}  // namespace symsens::passes
