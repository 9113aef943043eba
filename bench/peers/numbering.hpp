// KLU's ordering breaks ties by the numbers of the unknowns, so its work depends on the order of a netlist's
// nodes. A search over several numberings keeps that accident out of a comparison.
#pragma once

#include "bench/peers/nodal_system.hpp"

namespace symsens::bench {

/// The same equations, in the numbering for which KLU expects the fewest operations. The search has a fixed
/// seed.
NodalSystem renumbered_for_klu(const NodalSystem& system);

}  // namespace symsens::bench
