// The netlist of an LTspice schematic. Circuit::read and Circuit::parse read a schematic without this step.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "symsens/circuit.hpp"

namespace symsens {

struct ExportedNetlist {
  /// In LTspice's dialect, as UTF-8.
  std::string text;
  /// Warnings and notes, each ready to print.
  std::vector<std::string> warnings;
  /// The sheets and the symbols that were read.
  std::vector<std::filesystem::path> files;
};

/// Only `include_paths` and `include_root` of the options apply. The cards are not checked and no library is
/// read, so this also works for a circuit that symsens cannot analyse. Throws Error.
ExportedNetlist export_netlist(const std::filesystem::path& schematic, const ReadOptions& options = {});

}  // namespace symsens
