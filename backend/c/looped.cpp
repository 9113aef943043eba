// Each step of the table is a kind, the addresses of its operands, and a target, in as few bits as they need.
// Addresses run through the work array, the constants, the parameters and then the frequency.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>

#include "backend/c/routine.hpp"
#include "ir/tape/slots.hpp"
#include "support/diagnostic.hpp"
#include "support/ranges.hpp"
#include "support/tuning.hpp"

namespace symsens::backend {
namespace {

using ir::Opcode;

constexpr std::string_view loop_pattern = R"(
static const {real} {name}_constants[] = {constants};

/* The steps, packed from the lowest bit: a kind in {kind_bits} bits, operands in {bits} bits each, and a target in {target_bits}. */
static const unsigned char {name}_steps[] = {steps};

static unsigned long {name}_field(unsigned long at, unsigned bits) {{
  const unsigned char *byte = {name}_steps + at / 8;
  const unsigned long word = (unsigned long)byte[0] | (unsigned long)byte[1] << 8 |
                             (unsigned long)byte[2] << 16 | (unsigned long)byte[3] << 24;
  return word >> at % 8 & ((1ul << bits) - 1);
}}

static int {name}(const {real} *parameters, {real} hertz, {real} *results, {real} *work) {{
  static const unsigned char operand_counts[] = {{{operand_counts}}};
  {real} x[3];
  int doubtful = 0;
  x[0] = x[1] = x[2] = 0; /* An initializer could become a call of memset. */
  (void)results;
  for (unsigned long at = 0; at != {length}ul; at += {target_bits}) {{
    const unsigned long kind = {name}_field(at, {kind_bits});
    at += {kind_bits};
    for (unsigned i = 0; i < operand_counts[kind]; ++i, at += {bits}) {{
      const unsigned long from = {name}_field(at, {bits});
      x[i] = from < {first_constant}ul ? work[from]
           : from < {first_parameter}ul ? {name}_constants[from - {first_constant}ul]
           : from < {frequency}ul ? parameters[from - {first_parameter}ul] : hertz;
    }}
    const unsigned long to = {name}_field(at, {target_bits});
    (void)to;
    switch (kind) {{
{cases}      default: break;
    }}
  }}
  return doubtful;
}}
)";

class BitWriter {
 public:
  void put(std::size_t value, std::size_t bits) {
    for (std::size_t i = 0; i < bits; ++i, ++length_) {
      if (length_ % 8 == 0) bytes_.push_back(0);
      bytes_.back() |= static_cast<unsigned>(value >> i & 1U) << length_ % 8;
    }
  }

  std::size_t length() const { return length_; }

  /// With room for the reader to take four bytes at the last field.
  std::string array() const {
    std::vector<std::string> items =
        support::transformed(bytes_, [](unsigned byte) { return std::to_string(byte); });
    items.insert(items.end(), 4, "0");
    return braced(items);
  }

 private:
  std::vector<unsigned> bytes_;
  std::size_t length_ = 0;
};

class LoopWriter {
 public:
  LoopWriter(const ir::Tape& tape, const CStyle& style)
      : tape_(tape),
        style_(style),
        slots_(ir::assign_slots(tape, 1, ir::Loads::repeated)),
        first_constant_(std::max<std::size_t>(slots_.count, 1)) {
    const std::vector<bool> needed = find_needed(tape);
    std::map<std::uint64_t, std::size_t> by_bits;
    for (std::size_t i = 0; i < needed.size(); ++i) {
      const ir::Instruction& instruction = tape.instructions[i];
      if (!needed[i]) continue;
      if (instruction.opcode == Opcode::constant) {
        const double value = tape.constants[instruction.index];
        const auto [known, is_new] =
            by_bits.try_emplace(std::bit_cast<std::uint64_t>(value), constants_.size());
        if (is_new) constants_.push_back(value);
        constant_places_[instruction.index] = known->second;
      }
      if (ir::is_load(instruction.opcode)) continue;
      steps_.emplace_back(i);
      if (kind_of(instruction) == kinds_.size()) kinds_.push_back(instruction);
    }
    first_parameter_ = first_constant_ + constants_.size();
    frequency_ = first_parameter_ + std::max(tape.parameter_count, tape.uniform_count);
  }

  CRoutine write(const std::string& name) const {
    using fmt::arg;
    constexpr std::size_t widest_field = 25;
    constexpr std::size_t locals = 16;
    const std::size_t kind_bits = std::bit_width(std::max<std::size_t>(kinds_.size(), 2) - 1);
    const std::size_t bits = std::bit_width(frequency_);
    const std::size_t target_bits = std::bit_width(std::max(first_constant_, tape_.result_count) - 1);
    if (std::max(bits, target_bits) > widest_field)
      support::fail({}, "the kernel has too many values for the looped form",
                    "name fewer parameters with --wrt");
    const BitWriter table = pack(kind_bits, bits, target_bits);
    std::string operand_counts;
    std::string cases;
    for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
      operand_counts += fmt::format("{}, ", kinds_[kind].arity());
      cases += fmt::format("      case {}: {}; break;\n", kind, statement(kinds_[kind]));
    }
    return {fmt::format(fmt::runtime(loop_pattern), arg("name", name), arg("real", style_.real()),
                        arg("constants", style_.array(constants_)), arg("steps", table.array()),
                        arg("kind_bits", kind_bits), arg("bits", bits), arg("target_bits", target_bits),
                        arg("length", table.length()), arg("operand_counts", operand_counts + "0"),
                        arg("cases", cases), arg("first_constant", first_constant_),
                        arg("first_parameter", first_parameter_), arg("frequency", frequency_)),
            slots_.count, locals,
            tuning::c::loop_bytes + tuning::c::bytes_per_kind * kinds_.size() + table.length() / 8 +
                constants_.size() * style_.real_size()};
  }

 private:
  std::size_t kind_of(const ir::Instruction& instruction) const {
    return std::ranges::find_if(
               kinds_,
               [&](const ir::Instruction& kind) {
                 return kind.opcode == instruction.opcode &&
                        (kind.opcode != Opcode::call || kind.function == instruction.function);
               }) -
           kinds_.begin();
  }

  std::size_t address(ir::ValueId id) const {
    const ir::Instruction& source = tape_[id];
    switch (source.opcode) {
      case Opcode::constant: return first_constant_ + constant_places_.at(source.index);
      case Opcode::parameter:
      case Opcode::uniform: return first_parameter_ + source.index;
      case Opcode::frequency: return frequency_;
      case Opcode::result: return source.index;
      case Opcode::error_estimate: return 0;
      default: return slots_.of_value[id.index()];
    }
  }

  BitWriter pack(std::size_t kind_bits, std::size_t bits, std::size_t target_bits) const {
    BitWriter table;
    for (const ir::ValueId step : steps_) {
      table.put(kind_of(tape_[step]), kind_bits);
      for (const ir::ValueId operand : tape_[step].operands()) table.put(address(operand), bits);
      table.put(address(step), target_bits);
    }
    return table;
  }

  std::string statement(const ir::Instruction& kind) const {
    if (kind.opcode == Opcode::result) return "results[to] = x[0]";
    if (kind.opcode == Opcode::error_estimate)
      return fmt::format("doubtful = !(x[0] <= {})", style_.literal(1));
    return "work[to] = " + style_.operation(kind, std::array<std::string, 3>{"x[0]", "x[1]", "x[2]"});
  }

  const ir::Tape& tape_;
  const CStyle& style_;
  ir::Slots slots_;
  std::vector<ir::ValueId> steps_;
  /// One instruction of each kind.
  std::vector<ir::Instruction> kinds_;
  /// The distinct constants, and the position of each of the tape's constants in that list.
  std::vector<double> constants_;
  std::map<std::uint32_t, std::size_t> constant_places_;
  std::size_t first_constant_ = 0, first_parameter_ = 0, frequency_ = 0;
};

}  // namespace

CRoutine write_looped(const ir::Tape& tape, const std::string& name, const CStyle& style) {
  return LoopWriter(tape, style).write(name);
}

}  // namespace symsens::backend
