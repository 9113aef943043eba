// The response of a reduced circuit by Gaussian elimination, with its derivatives.
//
// Each step changes one part from its nominal value (the Sherman-Morrison formula), so a pivot is zero only
// if that intermediate circuit is singular. A point costs about k^3 / 3 complex multiply-adds for k parts, or
// half of that for a reciprocal circuit. The guard is a running error analysis.
#pragma once

#include "passes/grid/reduction.hpp"

namespace symsens::passes {

/// The problem must not ask for derivatives by s.
GridProgram compensation_program(const Problem& problem, Reduction reduction);

}  // namespace symsens::passes
