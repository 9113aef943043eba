// The parameters in the gains of a network: which of them the gains use, and their values.
#pragma once

#include <vector>

#include "ir/network/network.hpp"

namespace symsens::ir {

/// By ParameterId: whether the gain of some term contains the parameter.
std::vector<bool> parameters_in_gains(const Network& network);

/// By ParameterId, for evaluate(). A symbol has the value 0.
std::vector<double> nominal_values(const Network& network);

}  // namespace symsens::ir
