// A tape as machine code, one point to each lane of a vector. Time and memory are linear in the tape's
// length, and a long tape is compiled on several threads.
#pragma once

#include <memory>
#include <string>

#include "ir/tape/frame.hpp"
#include "ir/tape/tape.hpp"
#include "support/vector_unit.hpp"

namespace symsens::backend {

/// The engine owns its code and shares nothing, so threads may compile at once. The host must have `unit`.
std::unique_ptr<ir::Engine> compile_native(const ir::Tape& tape,
                                           support::VectorUnit unit = support::host_vector_unit(),
                                           ir::Addressing addressing = {});

/// The same with one lane and with rows. It rounds as the vector code of `unit` does.
std::unique_ptr<ir::Engine> compile_scalar(const ir::Tape& tape,
                                           support::VectorUnit unit = support::host_vector_unit());

/// The LLVM IR that compile_native() hands to the code generator.
std::string print_llvm(const ir::Tape& tape, support::VectorUnit unit = support::host_vector_unit());

}  // namespace symsens::backend
