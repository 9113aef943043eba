// The operators and functions whose meaning differs between simulators.
#pragma once

#include <span>

#include "frontend/expr/arithmetic.hpp"
#include "frontend/source/report.hpp"
#include "symsens/dialect.hpp"

namespace symsens::frontend {

struct Usage {
  Dialect dialect = Dialect::automatic;
  bool is_in_laplace = false;
};

/// Adapts the arguments of a call to the dialect where its meaning is certain; otherwise warns, or throws
/// Fault.
void apply_dialect_rules(const Step& step, std::span<Value> arguments, Usage usage, const Arithmetic& math,
                         Report& report);

/// Warns of a**b**c, which ngspice groups from the left. `step` follows `previous` in one expression.
void check_power_chain(const Step& previous, const Step& step, Report& report);

}  // namespace symsens::frontend
