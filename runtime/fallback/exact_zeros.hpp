// Finds the results of a tape that are exactly zero, which no amount of precision can show.
//
// A double is a fraction, so the four basic operations can run without error modulo a prime. A result that is
// zero is then zero too, and any other result only with a probability of about 2^-62. The value of any other
// operation counts as an independent variable. So a zero that depends on sqrt(x)^2 = x is not found.
#pragma once

#include <span>
#include <vector>

#include "ir/tape/bytecode.hpp"

namespace symsens::runtime {

/// The numbers of those results. There are none if the tape divides by zero. `inputs` are the parameters and
/// then the frequency. The code must have no uniforms.
std::vector<std::size_t> find_exact_zeros(const ir::Bytecode& code, std::span<const double> inputs);

}  // namespace symsens::runtime
