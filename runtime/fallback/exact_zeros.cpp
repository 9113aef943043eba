#include "runtime/fallback/exact_zeros.hpp"

#include <cmath>
#include <cstdint>
#include <utility>

#include "ir/tape/interpret.hpp"
#include "support/random.hpp"

namespace symsens::runtime {
namespace {

using ir::Opcode;
using ir::Step;

class ModularArithmetic {
 public:
  using Number = std::uint64_t;

  /// False after a division by zero, or a number that is not finite.
  bool is_defined() const { return is_defined_; }

  Number of_double(double value) {
    if (!std::isfinite(value)) return undefined();
    int exponent = 0;
    auto residue = static_cast<Number>(std::ldexp(std::frexp(std::abs(value), &exponent), 53));
    exponent -= 53;
    Number power = exponent < 0 ? (prime + 1) / 2 : 2;
    for (int rest = std::abs(exponent); rest > 0; rest /= 2, power = multiply(power, power)) {
      if (rest % 2 != 0) residue = multiply(residue, power);
    }
    return value < 0 ? negate(residue) : residue;
  }

  static Number negate(Number a) { return a == 0 ? 0 : prime - a; }
  static Number add(Number a, Number b) { return a + b >= prime ? a + b - prime : a + b; }
  static Number subtract(Number a, Number b) { return add(a, negate(b)); }
  static Number multiply(Number a, Number b) {
    return static_cast<Number>(static_cast<__uint128_t>(a) * b % prime);
  }
  static Number multiply_add(Number a, Number b, Number c) { return add(multiply(a, b), c); }
  Number divide(Number a, Number b) { return b == 0 ? undefined() : multiply(a, inverse(b)); }
  static Number peak(Number a, Number b) { return variable(Opcode::peak, a, b, 0); }
  static Number less(Number a, Number b) { return variable(Opcode::less, a, b, 0); }
  static Number select(Number a, Number b, Number c) {
    return b == c ? b : variable(Opcode::select, a, b, c);
  }

  static Number call(ir::Function function, Number a, Number b) {
    return variable(Opcode::call, a, ir::is_binary(function) ? b : 0, static_cast<Number>(function));
  }

 private:
  /// Not near a power of two, or x 2^k - x would be zero for a small k. (prime - 1) / 2 is a prime too, so no
  /// power of a small number is 1.
  static constexpr Number prime = 0x4F1BBCDCBFA53E57;

  Number undefined() {
    is_defined_ = false;
    return 0;
  }

  /// The same for the same operation on the same operands.
  static Number variable(Opcode opcode, Number a, Number b, Number c) {
    using support::scramble;
    return scramble(scramble(scramble(scramble(static_cast<Number>(opcode)) + a) + b) + c) % prime;
  }

  /// By the extended Euclidean algorithm.
  static Number inverse(Number a) {
    std::int64_t factor = 1;
    std::int64_t last_factor = 0;
    for (Number last = prime; a > 1;) {
      last_factor = std::exchange(factor, last_factor - static_cast<std::int64_t>(last / a) * factor);
      last = std::exchange(a, last % a);
    }
    return factor < 0 ? prime - static_cast<Number>(-factor) : static_cast<Number>(factor);
  }

  bool is_defined_ = true;
};

struct ModularMachine {
  ModularArithmetic& math;
  std::span<const double> inputs;
  std::vector<ModularArithmetic::Number> registers;
  std::vector<std::size_t> zeros;

  template <class Operation>
  void compute(const Step& step, Operation operation) {
    const auto [a, b, c] = step.sources;
    registers[step.target] = operation(registers[a], registers[b], registers[c]);
  }

  void set(const Step& step, double value) { registers[step.target] = math.of_double(value); }
  void load(const Step& step) {
    set(step, step.opcode == Opcode::frequency ? inputs.back() : inputs[step.index()]);
  }

  void store(const Step& step) {
    if (step.opcode == Opcode::result && registers[step.sources[0]] == 0) zeros.push_back(step.index());
  }
};

}  // namespace

std::vector<std::size_t> find_exact_zeros(const ir::Bytecode& code, std::span<const double> inputs) {
  ModularArithmetic math;
  ModularMachine machine{math, inputs, std::vector<ModularArithmetic::Number>(code.register_count)};
  ir::interpret(code, math, machine);
  if (!math.is_defined()) return {};
  return std::move(machine.zeros);
}

}  // namespace symsens::runtime
