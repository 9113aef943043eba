#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "backend/c/routine.hpp"
#include "ir/tape/slots.hpp"
#include "support/tuning.hpp"

namespace symsens::backend {
namespace {

using ir::Opcode;

using tuning::c::chunk_size;

/// Statements that are few enough for one function.
struct Chunk {
  std::string statements;
  std::set<std::string_view> arguments;
  std::size_t local_count = 0;
  /// Whether they define `doubtful`.
  bool has_status = false;
};

class StraightWriter {
 public:
  StraightWriter(const ir::Tape& tape, const CStyle& style)
      : tape_(tape), style_(style), slots_(ir::assign_slots(tape, chunk_size, ir::Loads::repeated)) {}

  CRoutine write(const std::string& name) const {
    const std::vector<Chunk> chunks = cut();
    CRoutine routine{
        {}, slots_.count, std::ranges::max(chunks, {}, &Chunk::local_count).local_count, fewest_bytes()};
    if (chunks.size() == 1) {
      routine.text = function("static int " + name, chunks.front());
      return routine;
    }
    Chunk calls{"  int doubtful = 0;\n", {arguments.begin(), arguments.end()}, 0, true};
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      const std::string part = fmt::format("{}_part{}", name, i + 1);
      routine.text += function(fmt::format("static {}_NOINLINE int {}", style_.macro(), part), chunks[i]);
      calls.statements += fmt::format("  doubtful |= {}(parameters, hertz, results, work);\n", part);
    }
    routine.text += function("static int " + name, calls);
    return routine;
  }

 private:
  static constexpr std::array<std::string_view, 4> arguments{"parameters", "hertz", "results", "work"};

  /// One instruction for each operation, each store, and each input or distinct constant that a function
  /// reads. A value in `work` is stored once, and read once by each later function that uses it.
  std::size_t fewest_bytes() const {
    const std::vector<bool> needed = find_needed(tape_);
    std::set<std::pair<std::size_t, std::uint64_t>> constants;
    std::set<std::pair<std::size_t, ir::ValueId>> reads;
    std::size_t instructions = 0;
    for (std::size_t i = 0; i < needed.size(); ++i) {
      const ir::Instruction& instruction = tape_.instructions[i];
      if (!needed[i] || ir::is_load(instruction.opcode)) continue;
      // A compiler can fold a sign into the next operation.
      instructions += (instruction.opcode == Opcode::negate ? 0 : 1) + (has_slot(ir::ValueId(i)) ? 1 : 0);
      const std::size_t chunk = i / chunk_size;
      for (const ir::ValueId used : instruction.operands()) {
        const ir::Instruction& source = tape_[used];
        if (source.opcode == Opcode::constant) {
          constants.emplace(chunk, std::bit_cast<std::uint64_t>(std::abs(tape_.constants[source.index])));
        } else if (ir::is_load(source.opcode) || used.index() / chunk_size != chunk) {
          reads.emplace(chunk, used);
        }
      }
    }
    return tuning::c::bytes_per_instruction * (instructions + constants.size() + reads.size());
  }

  std::vector<Chunk> cut() const {
    const std::vector<bool> needed = find_needed(tape_);
    std::vector<Chunk> chunks(std::max<std::size_t>((needed.size() + chunk_size - 1) / chunk_size, 1));
    for (std::size_t i = 0; i < needed.size(); ++i) {
      const ir::ValueId id(i);
      const Opcode opcode = tape_[id].opcode;
      if (!needed[i] || ir::is_load(opcode)) continue;
      Chunk& chunk = chunks[i / chunk_size];
      chunk.statements += statement(id);
      chunk.has_status |= opcode == Opcode::error_estimate;
      ++chunk.local_count;
      note_argument(id, chunk);
      for (const ir::ValueId used : tape_[id].operands()) note_argument(used, chunk);
    }
    return chunks;
  }

  std::string function(const std::string& declarator, const Chunk& chunk) const {
    std::string text = fmt::format(
        "\n{0}(const {1} *restrict parameters, {1} hertz,\n    {1} *restrict results, {1} *restrict work) "
        "{{\n",
        declarator, style_.real());
    for (const std::string_view argument : arguments) {
      if (!chunk.arguments.contains(argument)) text += fmt::format("  (void){};\n", argument);
    }
    return text + chunk.statements + (chunk.has_status ? "  return doubtful;\n}\n" : "  return 0;\n}\n");
  }

  void note_argument(ir::ValueId id, Chunk& chunk) const {
    const Opcode opcode = tape_[id].opcode;
    if (opcode == Opcode::parameter || opcode == Opcode::uniform) chunk.arguments.insert("parameters");
    if (opcode == Opcode::frequency) chunk.arguments.insert("hertz");
    if (opcode == Opcode::result) chunk.arguments.insert("results");
    if (has_slot(id)) chunk.arguments.insert("work");
  }

  std::string statement(ir::ValueId id) const {
    const ir::Instruction& instruction = tape_[id];
    std::array<std::string, 3> x;
    std::ranges::transform(instruction.operands(), x.begin(),
                           [&](ir::ValueId used) { return operand(used); });
    if (instruction.opcode == Opcode::result)
      return fmt::format("  results[{}] = {};\n", instruction.index, x[0]);
    if (instruction.opcode == Opcode::error_estimate)
      return fmt::format("  const int doubtful = !({} <= {});\n", x[0], style_.literal(1));
    const std::string value = style_.operation(instruction, x);
    if (has_slot(id)) return fmt::format("  {} = {};\n", operand(id), value);
    return fmt::format("  const {} {} = {};\n", style_.real(), operand(id), value);
  }

  std::string operand(ir::ValueId id) const {
    const ir::Instruction& source = tape_[id];
    switch (source.opcode) {
      case Opcode::constant: {
        const std::string literal = style_.literal(tape_.constants[source.index]);
        return literal.starts_with('-') ? "(" + literal + ")" : literal;
      }
      case Opcode::parameter:
      case Opcode::uniform: return fmt::format("parameters[{}]", source.index);
      case Opcode::frequency: return "hertz";
      default: break;
    }
    return has_slot(id) ? fmt::format("work[{}]", slots_.of_value[id.index()])
                        : fmt::format("v{}", id.index());
  }

  bool has_slot(ir::ValueId id) const { return slots_.of_value[id.index()] != ir::Slots::none; }

  const ir::Tape& tape_;
  const CStyle& style_;
  ir::Slots slots_;
};

}  // namespace

std::vector<bool> find_needed(const ir::Tape& tape) {
  std::vector<bool> needed(tape.instructions.size());
  for (std::size_t i = needed.size(); i-- > 0;) {
    if (!needed[i] && !ir::is_store(tape.instructions[i].opcode)) continue;
    needed[i] = true;
    for (const ir::ValueId operand : tape.instructions[i].operands()) needed[operand.index()] = true;
  }
  return needed;
}

CRoutine write_straight(const ir::Tape& tape, const std::string& name, const CStyle& style) {
  return StraightWriter(tape, style).write(name);
}

}  // namespace symsens::backend
