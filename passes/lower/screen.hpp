// Runs a tape at some points for its error estimates alone, so that the compiler can compare kernels.
//
// It rounds every product, whatever the processor can fuse. So the comparison is the same on every machine.
#pragma once

#include <span>
#include <vector>

#include "ir/tape/tape.hpp"
#include "passes/numerics/samples.hpp"

namespace symsens::passes {

/// One for each point, and infinite where it would be NaN. The tape's parameters are `inputs`.
std::vector<double> error_estimates_at(const ir::Tape& tape, std::span<const ir::ParameterId> inputs,
                                       std::span<const SamplePoint> points);

}  // namespace symsens::passes
