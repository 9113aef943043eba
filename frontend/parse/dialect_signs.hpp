// Recognises the simulator that a netlist was written for.
#pragma once

#include "frontend/source/sources.hpp"
#include "symsens/dialect.hpp"

namespace symsens::frontend {

/// Looks only at the netlist itself, because libraries are shared between simulators. The result is
/// `automatic` if nothing in the netlist is special to one simulator.
Dialect dialect_shown_by(const File& netlist);

/// "LTspice", for a message.
std::string_view simulator_of(Dialect dialect);

}  // namespace symsens::frontend
