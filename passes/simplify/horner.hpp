// Rewrites an extracted response as a quotient of two polynomials in s, evaluated by Horner's rule.
//
// The coefficients depend only on the parameters. So if one set of parameters serves many frequencies, almost
// all operations run once for the set. The terms are those of the extraction in another grouping, so no
// cancellation is added.
#pragma once

#include <optional>

#include "passes/problem.hpp"

namespace symsens::passes {

struct ScaledPolynomials {
  /// The variable s in these expressions stands for `z`.
  std::vector<ir::Expr> roots;
  /// s, divided by a frequency in the middle of the band. That keeps the coefficients within range.
  ir::Expr z;
};

/// Copies extracted polynomials to `target`. The scale factors of the extraction depend on s, so each becomes
/// a constant: about its nominal value in the middle of the band.
ScaledPolynomials in_scaled_frequency(const ir::Graph& graph, std::span<const ir::Expr> roots,
                                      const TuningDomain& domain, ir::Graph& target);

/// On the imaginary axis the square of z is real, so the even and the odd powers each take one real
/// operation.
ir::Expr horner(ir::Graph& graph, std::span<const ir::Expr> coefficients, ir::Expr z);

/// The program has values only, from extraction in Hoang's form. The result has its own guard. It is empty if
/// the response is not rational in s, or if its degree may be too high for the range of a double.
std::optional<ir::Program> in_horner_form(const Problem& problem, const ir::Program& extracted);

}  // namespace symsens::passes
