// The reference engine: a loop over a table of operations. Each step processes several vectors of points,
// which amortises the cost of dispatch. Preparation takes time linear in the tape, and is much faster than
// JIT compilation.
#pragma once

#include <memory>

#include "ir/tape/frame.hpp"
#include "ir/tape/tape.hpp"
#include "support/vector_unit.hpp"

namespace symsens::backend {

/// The results equal those of compile_native() bit for bit, except for the sign and payload of a NaN. The
/// host must support `unit`.
std::unique_ptr<ir::Engine> make_interpreter(const ir::Tape& tape,
                                             support::VectorUnit unit = support::host_vector_unit(),
                                             ir::Addressing addressing = {});

}  // namespace symsens::backend
