// LLVM IR to an object file in memory, by instruction selection and register allocation and little else.
#pragma once

#include <memory>

#include "support/vector_unit.hpp"

namespace llvm {
class MemoryBuffer;
class Module;
}  // namespace llvm

namespace symsens::backend {

/// Position-independent code for this process, which uses no instructions beyond `unit`.
std::unique_ptr<llvm::MemoryBuffer> generate_object(llvm::Module& module, support::VectorUnit unit);

}  // namespace symsens::backend
