// Splits a tape for a sweep or a grid, so that each operation runs at the outermost level that it can.
//
// Every operation keeps its operands and its place in the order, so the results keep their bits. Linear time.
#pragma once

#include "ir/tape/tape.hpp"

namespace symsens::passes {

struct StagedTape {
  /// Takes the parameters. Its results are the other tape's uniforms. It stores no error estimate.
  ir::Tape set_up;
  /// Takes the frequency and the uniforms, and has all stores of the original tape.
  ir::Tape per_frequency;
};

/// The tape must have no uniforms.
StagedTape stage(const ir::Tape& tape);

/// The same split for a batch, in which each point has its own set-up. Both tapes are finished. The second
/// tape has no uniforms: its parameters are those of the original tape, followed by the results of the
/// set-up.
StagedTape stage_for_batch(const ir::Tape& tape);

struct GridTapes {
  /// Takes the parameters of a set. Its results are the parameters of `per_point`.
  ir::Tape per_set;
  /// Its parameters are the remaining ones, and then the frequency. Its results are the uniforms of
  /// `per_point`. It stores no error estimate.
  ir::Tape per_frequency;
  /// Has all stores of the original tape.
  ir::Tape per_point;
};

/// The first `set_parameters` parameters belong to a set. The others depend only on the frequency.
GridTapes stage_for_grid(ir::Tape tape, std::size_t set_parameters);

}  // namespace symsens::passes
