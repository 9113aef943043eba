// The operating conditions of a circuit: the temperature, and the options and initial guesses for the DC
// bias.
#pragma once

#include "frontend/elaborate/branches.hpp"
#include "frontend/elaborate/names.hpp"
#include "frontend/expr/parameters.hpp"
#include "ir/network/large_signal.hpp"

namespace symsens::frontend {

/// Fills in `tnom` and the options, and gives the name `temp` its value. `stepped` is the first
/// temperature of a .step card, if there is one.
void read_conditions(const Deck& deck, std::optional<double> stepped, Parameters& parameters,
                     ir::LargeSignal& large_signal, Report& report);

/// Reads the .nodeset guesses. An invalid guess is skipped with a warning, because a guess only helps
/// convergence.
void read_guesses(const Deck& deck, Parameters& parameters, Names& names, ir::LargeSignal& large_signal,
                  Report& report);

/// Applies the .ic cards to the operating point, in the dialects that do so. Call it only if there will be an
/// operating point. `subcircuits` shows which blocks are in use.
void read_initial_conditions(const Deck& deck, std::span<const Subcircuit> subcircuits,
                             Parameters& parameters, Names& names, BranchBuilder& builder, Report& report);

}  // namespace symsens::frontend
