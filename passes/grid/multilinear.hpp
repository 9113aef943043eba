// The response as a quotient of two polynomials in the changes of k variable parts, each of degree 1 in every
// part.
//
// The coefficient of the product of some changes is the minor of those parts in the reduced matrix. For a
// numerator, the minor also has the output's row and the last column. A point costs 2^k multiply-adds for
// each real and imaginary part, and as many for the variance that guards it.
#pragma once

#include "passes/grid/reduction.hpp"

namespace symsens::passes {

/// Values only. There must be fewer than 16 parts.
GridProgram multilinear_program(Reduction reduction);

}  // namespace symsens::passes
