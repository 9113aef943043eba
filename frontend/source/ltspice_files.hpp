// The files that come with LTspice: where they are installed, and which of them have a special role.
#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

/// The existing folders of LTspice's library, under Wine, WSL or macOS. Newer versions come first.
std::vector<std::filesystem::path> installed_ltspice_folders();

/// The models that LTspice supplies for one kind of semiconductor.
struct StandardModels {
  char letter = 0;
  /// The library of named parts.
  Text library;
  /// These names are also types, and each is a model with SPICE's defaults. A name may be empty.
  std::array<Text, 2> defaults;
};

inline constexpr std::array<StandardModels, 4> standard_models{{{'d', "standard.dio", {"D"}},
                                                                {'q', "standard.bjt", {"NPN", "PNP"}},
                                                                {'j', "standard.jft", {"NJF", "PJF"}},
                                                                {'m', "standard.mos", {"NMOS", "PMOS"}}}};

/// Whether the path leads to one of the libraries in `standard_models`.
bool is_standard_library(Text path);
/// Whether the card is one such as ".model NPN NPN", which LTspice adds to a netlist.
bool is_default_model(Text card);
/// Whether symsens has built-in elements for the subcircuits of this library.
bool is_built_in_library(Text path);

}  // namespace symsens::frontend
