// The cards of a netlist and of its included files, grouped by subcircuit. The bodies are not parsed yet, so
// a library may contain unsupported subcircuits if the circuit does not use them.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "frontend/source/options.hpp"
#include "frontend/source/report.hpp"
#include "frontend/source/sources.hpp"

namespace symsens::frontend {

/// The top level, or one .subckt.
struct Block {
  /// The .subckt card and the name in it; empty for the top level.
  Text header;
  Text name;
  /// The block that it is written in.
  std::size_t parent = 0;
  /// Whether an included file defines it.
  bool is_included = false;
  /// Whether it has no .ends, and so ends at the next .subckt or with its file.
  bool is_unclosed = false;
  std::vector<Text> elements;
  /// Its .param and .func cards.
  std::vector<Text> parameters;
  /// Cards that would change the result, but are not supported.
  std::vector<Text> unsupported;
  /// Errors that count only if the circuit uses this block.
  std::vector<Fault> faults;
  /// Its .ic cards.
  std::vector<Text> initial_conditions;
  /// Other definitions of the same name, which this one hides.
  std::vector<std::size_t> namesakes;
  /// The blocks written in this one, by folded name.
  std::map<std::string, std::size_t> children;
  /// Its .model cards, by folded name.
  std::map<std::string, Text> models;
  /// The folded names that have two different .model cards.
  std::set<std::string> redefined_models;
};

struct Deck {
  Text title;
  /// The top level comes first.
  std::vector<Block> blocks{1};
  /// The .ac, .clock, .output and .global cards.
  std::vector<Text> clocks;
  std::vector<Text> sweeps;
  /// The `ac` commands of .control blocks.
  std::vector<Text> commanded_sweeps;
  std::vector<Text> outputs;
  std::vector<Text> globals;
  /// The .temp and .options cards that affect the result, and the .nodeset, .step and .tol cards.
  std::vector<Text> conditions;
  std::vector<Text> guesses;
  std::vector<Text> steps;
  std::vector<Text> tolerances;
  /// What follows the name in each .data block, by folded name.
  std::map<std::string, Text> tables;
  /// The names of included files that were not found, and of those that are encrypted.
  std::vector<Text> missing;
  std::vector<Text> encrypted;
  /// The keyword of the first card or command of an analysis other than AC.
  Text other_analysis;
  /// The cards of each included file that has definitions, by their address.
  std::map<const char*, Text> libraries;
  /// The caller's choice, or else what the netlist shows.
  Dialect dialect = Dialect::automatic;
  /// From Xyce's `.preprocess replaceground true`.
  bool replaces_ground = false;
  /// From PSpice's `.options distribution=`: the default for DEV and LOT. It may be empty.
  Text distribution;
  /// From `.options wnflag=1`: the width of one finger selects the bin of a MOSFET.
  bool bins_by_finger = false;

  bool is_in_library(Text card) const;
  /// The ending for a message about an unknown name. It lists the files that were not read, which might
  /// define the name.
  std::string missing_files_note() const;
};

Deck read_deck(const File& netlist, const ReadOptions& options, Sources& sources, Report& report);

}  // namespace symsens::frontend
