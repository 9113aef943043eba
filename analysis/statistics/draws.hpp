// The values of a part in numbered samples.
//
// The generator is Philox 4x32-10, which is counter-based, so any sample can be computed without the earlier
// samples. The key is the seed. The counter is the number of a pair of samples, and a hash of the part's
// name. Saved results depend on this scheme, so it must never change.
#pragma once

#include <cstdint>
#include <span>

#include "support/vector_unit.hpp"
#include "symsens/tolerance.hpp"

namespace symsens::analysis {

/// Fills `values` for the samples from `first` on. The vector unit does not change them.
void draw(const Part& part, std::uint64_t seed, std::uint64_t first, std::span<double> values,
          support::VectorUnit unit = support::host_vector_unit());

}  // namespace symsens::analysis
