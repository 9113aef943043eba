// Chooses the form of a grid. Each form that applies is derived and tried near the nominal values. The form
// with the lowest cost for a point wins, and the cost includes the points that its guard flags.
//
// The choice does not depend on the number of sets, so a Monte Carlo run that is split gives the same bits.
#pragma once

#include "driver/grid/grid_code.hpp"

namespace symsens::driver {

/// `general` is the problem's tape for Kernel::evaluate. The operating point must not move with the
/// variables.
GridDerivation choose_grid_form(const passes::Problem& problem, Method method, const ir::Tape& general,
                                const CodeOptions& options);

}  // namespace symsens::driver
