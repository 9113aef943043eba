// From an LTspice schematic to the netlist that LTspice would export, in time O(n log n).
//
//   sheet, symbol  the two kinds of file        library       finds them, or a stock symbol
//   part_card      a part's name and values     connectivity  which points the wires join
//   nets           the names of the nodes       directives    the netlist lines in texts
//
// The netlist reader then does all other work, so a schematic and its export cannot differ in meaning. A
// source map lets that reader's messages point into the schematic.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "frontend/source/options.hpp"
#include "frontend/source/report.hpp"

namespace symsens::frontend::schematic {

/// The result belongs to `sources`.
const File& netlist_of(const File& schematic, const ReadOptions& options, Sources& sources, Report& report);

struct Export {
  std::string netlist;
  std::vector<support::Diagnostic> warnings;
  /// The sheets and symbols that were read.
  std::vector<std::filesystem::path> files;
};

/// Does not read the libraries, and does not check the cards. Throws Error.
Export export_netlist(const std::filesystem::path& path, const ReadOptions& options);

}  // namespace symsens::frontend::schematic
