#include "passes/lower/stage.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "ir/verify/verify.hpp"

namespace symsens::passes {
namespace {

using ir::Opcode;
using ir::ValueId;

/// The parameters from number `first_late` on, and the frequency, belong to the second tape.
class Stager {
 public:
  Stager(const ir::Tape& tape, std::size_t first_late)
      : tape_(tape), first_late_(first_late), places_(tape.instructions.size()) {
    staged_.set_up = {.constants = tape.constants, .parameter_count = first_late};
    staged_.per_frequency = {.constants = tape.constants,
                             .parameter_count = tape.parameter_count - first_late,
                             .result_count = tape.result_count};
  }

  StagedTape run() && {
    for (std::size_t i = 0; i < places_.size(); ++i) {
      ir::Instruction instruction = tape_.instructions[i];
      places_[i].varies = varies(instruction);
      // A load of a constant or of an early parameter is copied into each tape that uses it.
      if (ir::is_load(instruction.opcode) && !places_[i].varies) continue;
      if (instruction.opcode == Opcode::parameter)
        instruction.index -= static_cast<std::uint32_t>(first_late_);
      for (ValueId& operand : instruction.operands()) {
        operand = places_[i].varies ? late(operand) : early(operand);
      }
      if (places_[i].varies) {
        places_[i].late = staged_.per_frequency.append(instruction);
      } else {
        places_[i].early = staged_.set_up.append(instruction);
      }
    }
    staged_.per_frequency.uniform_count = staged_.set_up.result_count;
    return std::move(staged_);
  }

 private:
  /// The position of a value in the set-up tape, and in the tape for each frequency.
  struct Place {
    std::optional<ValueId> early;
    std::optional<ValueId> late;
    bool varies = false;
  };

  bool varies(const ir::Instruction& instruction) const {
    if (instruction.opcode == Opcode::parameter) return instruction.index >= first_late_;
    return instruction.opcode == Opcode::frequency || ir::is_store(instruction.opcode) ||
           std::ranges::any_of(instruction.operands(),
                               [&](ValueId id) { return places_[id.index()].varies; });
  }

  ValueId early(ValueId id) {
    std::optional<ValueId>& place = places_[id.index()].early;
    if (!place) place = staged_.set_up.append(tape_[id]);
    return *place;
  }

  ValueId late(ValueId id) {
    std::optional<ValueId>& place = places_[id.index()].late;
    if (!place) {
      place = staged_.per_frequency.append(tape_[id].opcode == Opcode::constant ? tape_[id] : hand_over(id));
    }
    return *place;
  }

  /// Stores a value of the set-up, and returns the load that fetches it.
  ir::Instruction hand_over(ValueId id) {
    const auto index = static_cast<std::uint32_t>(staged_.set_up.result_count++);
    staged_.set_up.append({.opcode = Opcode::result, .index = index, .slots = {early(id)}});
    return {.opcode = Opcode::uniform, .index = index};
  }

  const ir::Tape& tape_;
  std::size_t first_late_;
  std::vector<Place> places_;
  StagedTape staged_;
};

/// An engine runs only a tape that stores an error estimate.
void finish_set_up(ir::Tape& tape) {
  tape.constants.push_back(0);
  const ValueId no_error = tape.append(
      {.opcode = Opcode::constant, .index = static_cast<std::uint32_t>(tape.constants.size() - 1)});
  tape.append({.opcode = Opcode::error_estimate, .slots = {no_error}});
  ir::verify(tape);
}

/// Turns the loads of one kind into loads of `count` further parameters.
void load_as_parameters(ir::Tape& tape, Opcode kind, std::size_t count) {
  for (ir::Instruction& instruction : tape.instructions) {
    if (instruction.opcode != kind) continue;
    instruction.opcode = Opcode::parameter;
    instruction.index += static_cast<std::uint32_t>(tape.parameter_count);
  }
  tape.parameter_count += count;
}

void load_uniforms_as_parameters(ir::Tape& tape) {
  load_as_parameters(tape, Opcode::uniform, std::exchange(tape.uniform_count, 0));
}

}  // namespace

StagedTape stage(const ir::Tape& tape) {
  StagedTape staged = Stager(tape, tape.parameter_count).run();
  ir::verify(staged.set_up, ir::EstimateStores::none);
  ir::verify(staged.per_frequency);
  return staged;
}

StagedTape stage_for_batch(const ir::Tape& tape) {
  auto [set_up, per_frequency] = stage(tape);
  finish_set_up(set_up);
  per_frequency.parameter_count = tape.parameter_count;
  load_uniforms_as_parameters(per_frequency);
  ir::verify(per_frequency);
  return {std::move(set_up), std::move(per_frequency)};
}

GridTapes stage_for_grid(ir::Tape tape, std::size_t set_parameters) {
  load_as_parameters(tape, Opcode::frequency, 1);
  auto [per_set, rest] = Stager(tape, set_parameters).run();
  finish_set_up(per_set);
  const std::size_t frequency_parameters = rest.parameter_count;
  load_uniforms_as_parameters(rest);
  auto [per_frequency, per_point] = Stager(rest, frequency_parameters).run();
  ir::verify(per_frequency, ir::EstimateStores::none);
  ir::verify(per_point);
  return {std::move(per_set), std::move(per_frequency), std::move(per_point)};
}

}  // namespace symsens::passes
