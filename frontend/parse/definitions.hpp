// The names that a subcircuit, or the top level, defines: its parameters and functions.
#pragma once

#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/parse/cards/words.hpp"
#include "frontend/source/report.hpp"

namespace symsens::frontend {

/// Positions by folded name.
using Index = std::unordered_map<std::string, std::size_t>;

struct UserFunction {
  Index arguments;
  Expression body;
};

struct Definitions {
  /// The header's defaults, then those of .param cards.
  std::vector<Assignment> parameters;
  Index parameter_index;
  /// The positions of the parameters from .global_param cards.
  std::set<std::size_t> global_parameters;
  /// By folded name.
  std::unordered_map<std::string, UserFunction> functions;

  /// Adds a .param, .global_param or .func card.
  void read(Text card, Report& report);
  /// Adds "name" or "name(arguments)". If a name has two different definitions, the later one is used, with a
  /// warning.
  void define(Assignment definition, Report& report);
};

}  // namespace symsens::frontend
