// Gaussian elimination with its pivots fixed at compile time, and the substitutions that follow it.
//
// Costs the sum, over the pivots, of the product of their row's and their column's lengths: linear for a
// ladder, and about n^1.5 for a mesh. Where the matrix is symmetric, the two halves are the same expressions.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "passes/eliminate/pivoting.hpp"

namespace symsens::passes {

/// An entry in a pivot's row or column.
struct Link {
  std::uint32_t index = 0;
  ir::Expr entry;
  /// Whether entry / pivot has been computed anyway.
  bool is_scaled = false;
};

struct Pivot {
  /// By side.
  std::array<std::uint32_t, 2> index{};
  ir::Expr reciprocal;
  /// The other rows in its column, and the other columns in its row.
  std::array<std::vector<Link>, 2> links;
};

struct Factors {
  std::vector<Pivot> pivots;
  /// The sum of |entry / pivot|^2 over the entries of each pivot's row and the pivot's original value. It is
  /// large if a pivot is too small for its row, or is the remainder of a cancellation.
  ir::Expr growth;
};

/// The weight of each stamp, as one quotient.
std::vector<ir::Expr> weights_of(ir::Graph& graph, const ir::System& system);

/// The right-hand side that the sources give, by row.
std::vector<ir::Expr> excitation(ir::Graph& graph, const ir::System& system);

/// The system must be nonsingular.
Factors factorize(ir::Graph& graph, const ir::System& system, std::span<const ir::Expr> weights,
                  const TuningDomain& domain, const Strategy& strategy);

/// A back substitution, from the last pivot to the first. If the caller advances several together and uses
/// each unknown at once, the kernel has few live values.
class Substitution {
 public:
  /// Solves for the unknowns on the side `unknowns`: the columns for the circuit, the rows for its adjoint.
  /// The right-hand side is indexed by the other side.
  Substitution(ir::Graph& graph, const Factors& factors, ir::Side unknowns, std::vector<ir::Expr> right);

  void step(ir::Graph& graph, const Pivot& pivot);
  /// Both ends must be known by now.
  ir::Expr across(ir::Graph& graph, const ir::Edge& edge) const;

 private:
  ir::Side unknowns_;
  ir::Side equations_;
  std::vector<ir::Expr> right_;
  std::vector<ir::Expr> values_;
};

/// Adds weight * edge to a right-hand side.
void inject(ir::Graph& graph, std::vector<ir::Expr>& right, const ir::Edge& edge, ir::Expr weight);

}  // namespace symsens::passes
