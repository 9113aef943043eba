// Real inductors store no negative energy, so the matrix of their coupling coefficients is positive
// semidefinite.
#pragma once

#include <span>

#include "frontend/source/report.hpp"
#include "ir/network/network.hpp"

namespace symsens::frontend {

struct Coupling {
  ir::BranchId first;
  ir::BranchId second;
  double coefficient = 0;
  /// The name on the K card.
  Text where;
};

/// Checks each group of coupled inductors by a Cholesky factorisation. Groups of more than 1000 are not
/// checked.
void warn_of_impossible_couplings(std::span<const Coupling> couplings, const ir::Network& network,
                                  Report& report);

}  // namespace symsens::frontend
