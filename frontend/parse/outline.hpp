// The structure of an included file, found in one pass before its cards are read. Vendors' libraries are
// often many files joined together, with a lost or a stray .ends in between.
#pragma once

#include <set>
#include <span>
#include <string>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

/// The keyword of a card, in lower case. It ends at a slash, as in PSpice's ".probe/csdf", or at a comment
/// that follows without a blank, as in ".ends*comment".
std::string keyword_of(Text card);

bool opens_subcircuit(Text keyword);
bool closes_subcircuit(Text keyword);
/// The name on a .subckt or .ends card. It may be empty.
Text subcircuit_name(Text card);

struct Outline {
  /// Whether the file defines subcircuits or models.
  bool is_library = false;
  /// The addresses of the .subckt cards that have no .ends.
  std::set<const char*> unclosed;
};

Outline outline_of(std::span<const Text> cards);

}  // namespace symsens::frontend
