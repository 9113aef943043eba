// The response as a quotient of polynomials in s. The coefficients are extracted once for each set of
// parameters, and a point costs only Horner's rule.
//
// The rounding error of a polynomial is proportional to the sum of the magnitudes of all its terms. That sum
// is computed at compile time for the nominal values. Each term has at most one factor from each stamp. So
// for other values, the sum grows by at most the product of the growths of the stamps' weights.
#pragma once

#include "ir/system/system.hpp"
#include "passes/extract/extract.hpp"
#include "passes/grid/grid_program.hpp"

namespace symsens::passes {

/// Values only. The result is empty if the response is not rational in s, or if the circuit is too large.
std::optional<GridProgram> polynomial_program(const Problem& problem, ir::System system,
                                              ExtractionOptions options);

}  // namespace symsens::passes
