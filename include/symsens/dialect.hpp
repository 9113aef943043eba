// The simulator that a netlist was written for. It decides the meaning of text on which simulators disagree.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace symsens {

enum class Dialect : std::uint8_t {
  /// Recognised from the file. If the file does not show its dialect, such text causes a warning or an error.
  automatic,
  ltspice,
  pspice,
  hspice,
  ngspice,
  xyce,
};

/// In the order of the enumerators.
inline constexpr std::array<std::string_view, 6> dialect_names{"auto",   "ltspice", "pspice",
                                                               "hspice", "ngspice", "xyce"};

}  // namespace symsens
