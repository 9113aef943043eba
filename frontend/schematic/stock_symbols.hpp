// The pins and defaults of LTspice's primitive symbols, so that a schematic can be read without LTspice.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/schematic/symbol.hpp"

namespace symsens::frontend::schematic {

/// `path` is such as "Misc/signal" or "signal", in any letter case. With another folder, the name means the
/// symbol of some other library, whose pins may differ.
std::optional<Symbol> stock_symbol(std::string_view path);

/// Each with its folder.
std::vector<std::string> stock_symbol_paths();

}  // namespace symsens::frontend::schematic
