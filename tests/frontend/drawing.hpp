// Writes LTspice schematics for tests, and reads them from a folder of their own.
#pragma once

#include <fmt/core.h>

#include <string>
#include <vector>

#include "frontend/read.hpp"
#include "frontend/schematic/netlister.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/scratch.hpp"

namespace symsens::test {

/// The next line of a sheet is line 3.
inline const std::string sheet_header = "Version 4\nSHEET 1 880 680\n";

/// Each attribute is such as "Value 1k".
inline std::string part(const std::string& placed, const std::string& name,
                        const std::vector<std::string>& attributes = {}) {
  std::string text = fmt::format("SYMBOL {}\nSYMATTR InstName {}\n", placed, name);
  for (const std::string& attribute : attributes) text += "SYMATTR " + attribute + '\n';
  return text;
}

inline std::string flag(int x, int y, const std::string& name) {
  return fmt::format("FLAG {} {} {}\n", x, y, name);
}

inline std::string directive(const std::string& cards) { return "TEXT 0 0 Left 2 !" + cards + '\n'; }

/// Five lines: an upright resistor with a label on each pin.
inline std::string resistor(int x, const std::string& name, const std::string& top, const std::string& bottom,
                            const std::string& value = "1k") {
  return part(fmt::format("res {} 0 R0", x), name, {"Value " + value}) + flag(x + 16, 16, top) +
         flag(x + 16, 96, bottom);
}

/// A symbol whose pins are at (0,0), (16,0) and so on.
inline std::string symbol(const std::vector<std::string>& pins,
                          const std::vector<std::string>& attributes = {}) {
  std::string text = "Version 4\nSymbolType BLOCK\n";
  for (const std::string& attribute : attributes) text += "SYMATTR " + attribute + '\n';
  for (std::size_t i = 0; i < pins.size(); ++i)
    text +=
        fmt::format("PIN {} 0 NONE 8\nPINATTR PinName {}\nPINATTR SpiceOrder {}\n", 16 * i, pins[i], i + 1);
  return text;
}

/// The include root keeps an installed LTspice from changing the results.
struct Project : Scratch {
  frontend::ReadOptions options{.include_root = *this / "."};

  std::filesystem::path draw(const std::string& lines, const std::string& name = "top.asc") const {
    return write(name, sheet_header + lines);
  }
  frontend::Reading read(const std::string& lines, const std::string& name = "top.asc") const {
    return frontend::read_file(draw(lines, name), options);
  }

  /// Without the title and the last two cards.
  std::string cards(const std::string& lines) const {
    const std::string text = frontend::schematic::export_netlist(draw(lines), options).netlist;
    const std::size_t start = text.find('\n') + 1;
    return text.substr(start, text.rfind(".backanno") - start);
  }

  /// The errors, or else the warnings, without the name of the folder.
  std::string messages(const std::string& lines, const std::string& name = "top.asc") const {
    std::string text;
    try {
      for (const support::Diagnostic& warning : read(lines, name).warnings) text += support::render(warning);
    } catch (const Error& error) {
      text = error.what();
    }
    const std::string folder = (*this / "").string();
    for (std::size_t at = text.find(folder); at != std::string::npos; at = text.find(folder))
      text.erase(at, folder.size());
    return text;
  }
};

inline void check_has(const std::string& text, const std::string& expected) {
  INFO(text << "\nshould contain\n" << expected);
  CHECK(text.find(expected) != std::string::npos);
}

}  // namespace symsens::test
