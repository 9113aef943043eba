// Parameters are created in the order of their first use. This step puts them in the order that users see.
#pragma once

#include <limits>
#include <span>

#include "frontend/source/report.hpp"
#include "ir/network/large_signal.hpp"

namespace symsens::frontend {

struct Origin {
  /// The position of a top-level .param among all top-level definitions. Other parameters come after those.
  std::size_t rank = std::numeric_limits<std::size_t>::max();
  /// Named after an element with a literal value, so a .param or a symbol may have the same name.
  bool is_element = false;
  /// The value in the netlist. An element gets this value back if a setting was meant for a .param of the
  /// same name.
  std::optional<double> written;
  /// The user named it, so it stays a parameter even if it only sets DC values of a linear circuit.
  bool is_requested = false;
  /// It is replaced by its nominal value.
  bool is_dropped = false;
};

/// Sorts the parameters by rank, and renames an element's parameter if a .param or a symbol has the same
/// name. Only the parameters in the values of elements are listed. A parameter that only settings use is
/// hidden if `keeps_settings`, or if it is requested, and is otherwise replaced by its value. Returns the
/// names of the definitions that are not listed.
std::vector<std::string> renumber_parameters(ir::Network& network, ir::LargeSignal& large_signal,
                                             std::span<const Origin> origins, bool keeps_settings,
                                             Report& report);

}  // namespace symsens::frontend
