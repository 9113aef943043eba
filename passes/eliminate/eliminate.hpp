// Responses by node elimination, and their derivatives by one adjoint solution for each output.
#pragma once

#include "passes/assemble/assemble.hpp"
#include "passes/eliminate/pivoting.hpp"
#include "passes/problem.hpp"

namespace symsens::passes {

/// An impedance that is zero at the nominal values gets a current of its own. Every other becomes an
/// admittance.
AssemblyOptions assembly_for_elimination(const Problem& problem);

/// The system must be nonsingular.
ir::Program eliminated_program(const Problem& problem, const ir::System& system, const Strategy& strategy);

/// The same for order 0, with no adjoint solution. Its guard is a running error analysis, which is cheaper
/// but flags more points.
ir::Program value_only_program(const Problem& problem, const ir::System& system, const Strategy& strategy);

}  // namespace symsens::passes
