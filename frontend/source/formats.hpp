// Recognises the kind of a file from its first bytes. File names are not reliable: Micro-Cap calls its
// schematics .cir, and five programs use .sch.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

/// A sheet is an LTspice schematic (.asc). A symbol is an LTspice symbol (.asy).
enum class Format : std::uint8_t { netlist, sheet, symbol };

/// For a file of another program, throws a Fault at `cause` that says how to get a netlist from it.
Format format_of(std::string_view bytes, const std::filesystem::path& path, Text cause);

}  // namespace symsens::frontend
