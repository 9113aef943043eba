// Shortens a list of warnings. A vendor's model can give the same warning for each of a hundred cards.
#pragma once

#include <vector>

#include "support/diagnostic.hpp"

namespace symsens::support {

/// Diagnostics are repeats if they are in one file, and differ only in quoted text, numbers and the names of
/// parts. More than three become the first one, with their count and lines. At most 100 diagnostics remain.
std::vector<Diagnostic> fold_repeats(std::span<const Diagnostic> diagnostics);

}  // namespace symsens::support
