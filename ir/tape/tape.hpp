// The tape: a kernel as real operations in the order in which they run, each defining one value.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "ir/function.hpp"
#include "ir/ids.hpp"

namespace symsens::ir {

/// The value that the instruction at this index defines.
using ValueId = support::Handle<struct ValueTag>;

enum class Opcode : std::uint8_t {
  // Loads. They have no operands, and a back end may repeat one rather than keep its value.
  constant,   ///< constants[index]
  parameter,  ///< This point's parameter number `index`.
  frequency,  ///< This point's frequency in hertz.
  uniform,    ///< Value number `index` of those that all points of a batch share.

  negate,
  add,
  subtract,
  multiply,
  divide,
  multiply_add,               ///< a b + c; this and the next three round once where the hardware can.
  multiply_subtract,          ///< a b - c
  negated_multiply_add,       ///< -(a b) + c
  negated_multiply_subtract,  ///< -(a b) - c
  peak,                       ///< |a| > |b| ? |a| : |b|
  less,                       ///< a < b ? 1 : 0
  select,                     ///< a != 0 ? b : c
  call,                       ///< function(a) or function(a, b)

  // Stores. They define no value.
  result,          ///< Result number `index` is a.
  error_estimate,  ///< The results can be trusted if a <= 1, which is false for NaN.
};

/// The index of an error_estimate store. Until the stores of a tape are gathered into one, there are two
/// kinds.
enum EstimateKind : std::uint8_t { summand, must_be_finite };

constexpr bool is_load(Opcode opcode) { return opcode <= Opcode::uniform; }
constexpr bool is_store(Opcode opcode) { return opcode >= Opcode::result; }

constexpr bool is_fused(Opcode opcode) {
  return opcode >= Opcode::multiply_add && opcode <= Opcode::negated_multiply_subtract;
}

struct Instruction {
  Opcode opcode = Opcode::constant;
  Function function{};
  /// For loads and results.
  std::uint32_t index = 0;
  std::array<ValueId, 3> slots{};

  std::size_t arity() const {
    if (is_load(opcode)) return 0;
    if (is_store(opcode) || opcode == Opcode::negate) return 1;
    if (opcode == Opcode::call) return is_binary(function) ? 2 : 1;
    return is_fused(opcode) || opcode == Opcode::select ? 3 : 2;
  }
  std::span<const ValueId> operands() const { return {slots.data(), arity()}; }
  std::span<ValueId> operands() { return {slots.data(), arity()}; }
  bool operator==(const Instruction&) const = default;
};

/// A finished tape stores each of its results once, and one error estimate.
struct Tape {
  std::vector<Instruction> instructions;
  std::vector<double> constants;
  std::size_t parameter_count = 0;
  std::size_t uniform_count = 0;
  std::size_t result_count = 0;

  const Instruction& operator[](ValueId id) const { return instructions[id.index()]; }
  ValueId append(const Instruction& instruction) {
    instructions.push_back(instruction);
    return ValueId(instructions.size() - 1);
  }
  /// The instructions that are neither loads nor stores; a multiply-add counts once.
  std::size_t operation_count() const;
};

}  // namespace symsens::ir
