// Generalized parameter extraction (Filaretov eq. 7), as dynamic programming over a branch decomposition.
//
// Each term of the determinant is a selection of stamps, and a selected stamp connects its nodes. A part is a
// group of stamps. Its table has an expression for each way in which a selection can connect the part's
// boundary. Tables are joined along a tree. Each product of weights arises once, so no terms cancel. The cost
// is linear in the number of stamps, and exponential in the width of the widest boundary. docs/extraction.md
// has a worked example.
//
// The transfer function is one more element (Percival section 7): the sources stand in one extra column and
// the probes in one extra row, so that numerator and denominator are two entries of the last table.
#pragma once

#include <optional>

#include "ir/system/system.hpp"
#include "passes/extract/build.hpp"
#include "passes/problem.hpp"

namespace symsens::passes {

struct WeightedEdge {
  ir::Edge edge;
  ir::Expr weight;
};

/// The response wanted: the weighted sum of the probes, when driven by the weighted sum of the sources.
struct Border {
  std::vector<WeightedEdge> sources;
  std::vector<WeightedEdge> probes;
};

struct Fraction {
  ir::Expr numerator;
  ir::Expr denominator = ir::one;
};

struct ExtractionOptions {
  Effort effort = Effort::normal;
  /// If empty, nothing is rescaled, and numerator and denominator are pure polynomials in the weights.
  std::optional<Headroom> headroom;
  /// Give up early if the sums and products are going to be more than this. With a limit, the search for a
  /// join order is also shorter at normal effort.
  std::optional<std::size_t> max_steps;
  /// A different seed gives a different join order of about the same cost.
  std::uint64_t seed = 1;
};

/// The system must be nonsingular. Returns nothing if the circuit is too wide for the budget.
std::optional<Fraction> extract(ir::Graph& graph, const ir::System& system, const Border& border,
                                const TuningDomain& domain, const ExtractionOptions& options);

}  // namespace symsens::passes
