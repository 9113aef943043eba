// A tape as a static C function, in either of two forms:
//
//   static int NAME(const real *parameters, real hertz, real *results, real *work)
//
// The function returns 1 if the tape's error estimate is too large, and otherwise 0. Uniforms are read from
// `parameters`.
#pragma once

#include "backend/c/syntax.hpp"

namespace symsens::backend {

struct CRoutine {
  /// The function, with its own tables and helper functions.
  std::string text;
  /// The reals of `work` that it needs.
  std::size_t work_size = 0;
  /// The most reals that are local to one of its functions.
  std::size_t local_count = 0;
  /// Its code and tables on a Cortex-M: at least this many bytes for the straight form, and about this many
  /// for the looped form.
  std::size_t flash_bytes = 0;
};

/// A statement for each operation. May use the macro <PREFIX>_NOINLINE.
CRoutine write_straight(const ir::Tape& tape, const std::string& name, const CStyle& style);

/// A packed table of the operations, and a loop over it.
CRoutine write_looped(const ir::Tape& tape, const std::string& name, const CStyle& style);

/// Which instructions a store depends on. Any other instruction would cause a warning about an unused
/// variable.
std::vector<bool> find_needed(const ir::Tape& tape);

}  // namespace symsens::backend
