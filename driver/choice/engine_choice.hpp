// Which engine finishes first: machine code runs faster, and the interpreter starts at once.
//
// The model has only constants in it, and no clock, so the same request always gets the same engine.
#pragma once

#include <memory>
#include <string>

#include "ir/tape/frame.hpp"
#include "ir/tape/tape.hpp"
#include "support/vector_unit.hpp"
#include "symsens/options.hpp"

namespace symsens::driver {

struct CodeOptions {
  Engine engine = Engine::automatic;
  std::optional<std::size_t> expected_points;
  /// How many of those points share one set of parameters. 0 if that is not known.
  std::size_t points_per_set = 0;
  support::VectorUnit unit = support::host_vector_unit();
  bool is_precise = false;
};

/// What a grid is tuned for.
std::size_t frequencies_per_set(const CodeOptions& options);

std::unique_ptr<ir::Engine> engine_of(const ir::Tape& tape, support::VectorUnit unit, Engine engine,
                                      ir::Addressing addressing = ir::Addressing::rows);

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
