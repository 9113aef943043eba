// A sheet: the contents of one .asc file that affect the circuit.
#pragma once

#include <vector>

#include "frontend/schematic/symbol.hpp"

namespace symsens::frontend::schematic {

/// A FLAG line, which names the net at its point.
struct Label {
  Point at;
  Text name;
};

/// A symbol that is placed on the sheet.
struct Part {
  /// Its SYMBOL line.
  Text line;
  /// As written, such as `Misc\\signal`.
  Text symbol;
  Placement placement;
  Attributes attributes;
};

struct Sheet {
  const File* file = nullptr;
  std::vector<Wire> wires;
  std::vector<Label> labels;
  std::vector<Part> parts;
  /// The netlist lines in its texts. A backslash is still doubled.
  std::vector<Text> directives;
};

/// Also tells `sources` which lines belong to which part.
Sheet read_sheet(const File& file, Sources& sources, Report& report);

}  // namespace symsens::frontend::schematic
