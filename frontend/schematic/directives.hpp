// Copies the SPICE directives of a sheet into the netlist.
#pragma once

#include <vector>

#include "frontend/schematic/nets.hpp"
#include "frontend/source/source_map.hpp"

namespace symsens::frontend::schematic {

/// A sheet below the top may have been simulated alone, so its .ac card is left out. Its .lib cards apply to
/// the whole circuit, so they are returned instead of being written.
std::vector<Text> write_directives(const Sheet& sheet, bool is_top, const Nets& nets, GeneratedText& netlist,
                                   Report& report);

/// Writes one line, with a single backslash for each pair.
void write_directive(Text line, GeneratedText& netlist);

}  // namespace symsens::frontend::schematic
