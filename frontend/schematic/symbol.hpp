// A symbol: the pins and the default attributes of a kind of part. It comes from an .asy file, or is built
// in.
#pragma once

#include <optional>
#include <vector>

#include "frontend/schematic/fields.hpp"

namespace symsens::frontend::schematic {

/// The attributes that affect the netlist. An attribute of a part may be empty, and still hide the default.
struct Attributes {
  std::optional<Text> inst_name;
  std::optional<Text> prefix;
  std::optional<Text> spice_model;
  std::optional<Text> value;
  std::optional<Text> value2;
  std::optional<Text> spice_line;
  std::optional<Text> spice_line2;
  std::optional<Text> model_file;

  /// Reads the rest of a SYMATTR line.
  void read(Fields& fields);
  /// The total length of the texts.
  std::size_t size() const;
};

struct Pin {
  Point at;
  /// The position of its node on the card, counted from 1.
  std::size_t order = 0;
  Text name;
};

struct Symbol {
  /// Null for a stock symbol.
  const File* file = nullptr;
  Attributes defaults;
  /// Sorted by their order. The orders differ, but there may be gaps between them.
  std::vector<Pin> pins;

  std::size_t node_count() const { return pins.empty() ? 0 : pins.back().order; }
};

Symbol read_symbol(const File& file, Report& report);

}  // namespace symsens::frontend::schematic
