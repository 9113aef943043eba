// Which engine finishes first: machine code runs faster, and the interpreter starts at once.
//
// The model has only constants in it, and no clock, so the same request always gets the same engine.
#pragma once

#include <string>

#include "ir/tape/tape.hpp"
#include "support/vector_unit.hpp"
#include "symsens/options.hpp"

namespace symsens::driver {

struct EngineChoice {
  /// Never Engine::automatic.
  Engine engine = Engine::native;
  std::string reason;
};

/// The number of points above which machine code is faster, its compile time included.
std::size_t break_even(const ir::Tape& tape, support::VectorUnit unit);

/// `points` is how many will be evaluated, if that is known.
EngineChoice choose_engine(const ir::Tape& tape, support::VectorUnit unit, Engine wanted,
                           std::optional<std::size_t> points);

}  // namespace symsens::driver
