// Options for reading a netlist.
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "symsens/dialect.hpp"
#include "symsens/tolerance.hpp"

namespace symsens::frontend {

struct ReadOptions {
  /// Folders to search for an included file that is not in the folder of the including file.
  std::vector<std::filesystem::path> include_paths;
  /// Whether the inductors of an LTspice export get that simulator's default series resistance.
  bool default_coil_resistance = true;
  /// New nominal values for the named parameters and symbols. They apply wherever the name is used.
  std::vector<std::pair<std::string, double>> settings;
  /// If not empty, files outside this folder count as missing. For netlists that are not trusted.
  std::filesystem::path include_root;
  /// These rules are applied after the rules of the .tol cards.
  std::vector<ToleranceRule> tolerances;
  /// Settings that are to be parameters, such as "temp" and "VCC.dc".
  std::vector<std::string> parameters;
  /// Whether the DC values keep their parameters even if the circuit is linear.
  bool needs_operating_point = false;
  Dialect dialect = Dialect::automatic;
};

}  // namespace symsens::frontend
