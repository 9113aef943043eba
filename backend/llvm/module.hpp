// A tape as vector LLVM IR, in the form in which it should run: no optimiser follows.
//
// The tape is divided into chunks. Each chunk is a function, and chunks pass values through the frame's work
// memory. No chunk contains a loop, so nothing is hoisted: the address of a row needs one integer product at
// most, computed where it is first used.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "backend/llvm/kernel_plan.hpp"
#include "ir/tape/tape.hpp"

namespace llvm {
class LLVMContext;
class Module;
}  // namespace llvm

namespace symsens::backend {

/// Rows start at the chunk's first point, and strides are in bytes. With Addressing::arrays, `parameters` is
/// the table of arrays, and `parameter_stride` the offset of the first point within each. `count` is the
/// number of points, which can be less than the width if the plan has masks. `work` points to the plan's base
/// slot.
using Chunk = void (*)(const void* parameters, std::size_t parameter_stride, double* results,
                       std::size_t result_stride, double* work, const double* uniforms, const double* hertz,
                       double* error_estimates, std::size_t count);

inline std::string chunk_symbol(std::size_t number) { return "chunk" + std::to_string(number); }

/// A chunk may call `void call_symbol(int function, int lanes, double* x, const double* y)`, which must
/// replace each x by function(x, y).
inline constexpr const char* call_symbol = "call_by_lane";

/// Defines the chunks from number `first` up to, but not including, `last`.
std::unique_ptr<llvm::Module> build_module(const ir::Tape& tape, const KernelPlan& plan, std::size_t first,
                                           std::size_t last, llvm::LLVMContext& context);

}  // namespace symsens::backend
