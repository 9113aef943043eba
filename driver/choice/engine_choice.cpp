#include "driver/choice/engine_choice.hpp"

#include <fmt/core.h>

#include "support/tuning.hpp"

namespace symsens::driver {

namespace tuned = tuning::engine;

std::size_t break_even(const ir::Tape& tape, support::VectorUnit unit) {
  const auto operations = static_cast<double>(tape.operation_count() + 1);
  const auto lanes = static_cast<double>(lanes_of(unit));
  const double compiling = tuned::llvm_start_seconds + tuned::llvm_seconds_per_operation * operations;
  return static_cast<std::size_t>(compiling * lanes /
                                  (operations * (tuned::interpreted_seconds - tuned::native_seconds)));
}

EngineChoice choose_engine(const ir::Tape& tape, support::VectorUnit unit, Engine wanted,
                           std::optional<std::size_t> points) {
  if (wanted != Engine::automatic)
    return {wanted, fmt::format("the engine '{}' was asked for", name_of(wanted))};
  if (tape.instructions.size() > tuned::max_native_instructions) {
    return {Engine::interpreter,
            fmt::format("the kernel has {} instructions, and JIT compilation is too slow above {}",
                        tape.instructions.size(), tuned::max_native_instructions)};
  }
  const std::size_t enough = break_even(tape, unit);
  return {points && *points < enough ? Engine::interpreter : Engine::native,
          fmt::format("JIT compilation is faster above about {} points; {}", enough,
                      points ? fmt::format("the count is {}", *points) : "the count is unknown")};
}

}  // namespace symsens::driver
