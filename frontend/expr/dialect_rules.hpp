// The operators and functions whose meaning differs between simulators.
#pragma once

#include <span>
#include <vector>

#include "frontend/expr/arithmetic.hpp"
#include "frontend/source/report.hpp"
#include "symsens/dialect.hpp"

namespace symsens::frontend {

struct Usage {
  Dialect dialect = Dialect::automatic;
  bool is_in_laplace = false;
  /// Whether the value may depend on voltages and currents. ngspice has other functions there.
  bool is_in_source = false;
};

/// A warning that applies only if the condition is not zero.
struct Caution {
  Value condition;
  support::Diagnostic warning;
};

struct Result {
  Value value;
  std::optional<Caution> caution;
};

/// Performs a call as the dialect does. If the dialect is not known, the call has its mathematical meaning.
/// It may change the arguments. Throws Fault.
Result apply_in_dialect(const Step& step, std::span<Value> arguments, Usage usage, const Arithmetic& math,
                        Report& report);

/// Whether the call selects its second or its third argument.
bool is_conditional(const Step& step);

/// Warns of a**b**c, which ngspice groups from the left. `step` follows `previous` in one expression.
void check_power_chain(const Step& previous, const Step& step, Report& report);

}  // namespace symsens::frontend
