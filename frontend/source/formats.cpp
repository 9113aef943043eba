#include "frontend/source/formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "frontend/source/cards.hpp"
#include "frontend/source/lines.hpp"
#include "support/diagnostic.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

/// The start of a file, in lower case. Zero bytes are dropped, so that ASCII text is the same in every
/// encoding. A binary file cannot be decoded in the usual way.
class Head {
 public:
  Head(std::string_view bytes, const std::filesystem::path& path)
      : extension_(support::fold_case(path.extension().string())) {
    constexpr std::size_t examined_bytes = 4096;
    std::string text = support::fold_case(bytes.substr(0, examined_bytes));
    has_zeros_ = std::erase(text, '\0') > 0;
    std::ranges::replace(text, '\r', '\n');
    Text rest = text;
    for (const Text mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
      while (rest.starts_with(mark)) rest.remove_prefix(mark.size());
    }
    text_ = trim(rest);
  }

  bool starts_with(Text start) const { return text_.starts_with(start); }
  bool contains(Text part) const { return text_.find(part) != Text::npos; }
  bool is_binary(Text extension) const { return has_zeros_ && extension_ == extension; }

  /// Whether the first line is `word` and then at least `count` numbers, and nothing else.
  bool starts_with_numbers(Text word, std::size_t count) const {
    return is_word_and_numbers(Text(text_).substr(0, text_.find('\n')), word, count);
  }

  bool has_line_of_numbers(Text word, std::size_t count) const {
    return std::ranges::any_of(lines(), [&](Text line) { return is_word_and_numbers(line, word, count); });
  }

  bool has_line(Text word) const {
    return std::ranges::any_of(lines(), [&](Text line) { return first_word(line) == word; });
  }

 private:
  static bool is_word_and_numbers(Text line, Text word, std::size_t count) {
    if (first_word(line) != word) return false;
    std::size_t found = 0;
    for (line = after_first_word(line); !line.empty(); line = after_first_word(line), ++found) {
      if (!support::parse_number(first_word(line))) return false;
    }
    return found >= count;
  }

  std::vector<Text> lines() const {
    std::vector<Text> all;
    for (Text rest = text_; !rest.empty();) all.push_back(take_line(rest));
    return all;
  }

  std::string text_;
  std::string extension_;
  bool has_zeros_ = false;
};

struct Foreign {
  bool (*matches)(const Head&);
  std::string_view kind;
  std::string_view remedy;
};

/// The start of Microsoft's compound files, which are containers for the data of many programs.
constexpr Text compound_file = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

constexpr auto foreign_formats = std::to_array<Foreign>({
    {[](const Head& h) { return h.starts_with("(kicad_sch") || h.starts_with("eeschema schematic file"); },
     "a KiCad schematic",
     "in KiCad, export a SPICE netlist with File > Export > Netlist, or run 'kicad-cli sch export netlist "
     "--format spice FILE'"},
    {[](const Head& h) { return h.starts_with("(export") && h.contains("(version"); },
     "a KiCad netlist for a circuit board",
     "in KiCad, export a SPICE netlist: choose the tab SPICE in File > Export > Netlist"},
    {[](const Head& h) { return h.starts_with("<qucs schematic"); }, "a Qucs schematic",
     "in Qucs-S, select ngspice as the simulator, and export a SPICE netlist with Simulation > Save netlist"},
    {[](const Head& h) { return h.starts_with("v {xschem"); }, "an xschem schematic",
     "export a SPICE netlist with 'xschem --netlist --spice --quit FILE'"},
    {[](const Head& h) {
       return h.starts_with_numbers("v", 2) && (h.contains(".sym") || h.has_line_of_numbers("n", 5));
     },
     "a gEDA or Lepton schematic",
     "export a SPICE netlist with 'lepton-netlist -g spice-sdb -o circuit.cir FILE', or with gnetlist"},
    {[](const Head& h) { return h.starts_with("\xFF\xD8\xFF\xDB") && h.contains("schematic"); },
     "a QSPICE schematic", "in QSPICE, export a SPICE netlist: choose View > Netlist, and save the text"},
    {[](const Head& h) { return h.starts_with("<?xml") && h.contains("<eagle"); }, "an EAGLE file",
     "in EAGLE, export a SPICE netlist: run the command SIM, and save the text of the tab Netlist"},
    {[](const Head& h) { return h.is_binary(".tsc"); }, "a TINA schematic",
     "in TINA, export a SPICE netlist with File > Export > Netlist"},
    {[](const Head& h) { return h.starts_with("msmcompressedelectronicsworkbench"); }, "a Multisim schematic",
     "in Multisim, export a SPICE netlist with Transfer > Export SPICE netlist"},
    {[](const Head& h) { return h.starts_with("[main]") && h.contains("\nfiletype="); }, "a Micro-Cap file",
     "in Micro-Cap, export a SPICE netlist with File > Translate > Schematic to SPICE Text File"},
    {[](const Head& h) {
       return h.starts_with_numbers("$", 5) &&
              (h.has_line_of_numbers("w", 5) || h.has_line_of_numbers("r", 6));
     },
     "a circuit of Falstad's CircuitJS",
     "that program cannot export a SPICE netlist; draw the circuit in LTspice, or write the netlist"},
    {[](const Head& h) { return h.starts_with(compound_file) && h.is_binary(".schdoc"); },
     "an Altium schematic", "in Altium Designer, export a SPICE netlist with Simulate > Generate Netlist"},
    {[](const Head& h) { return h.starts_with(compound_file) && h.is_binary(".dsn"); }, "an OrCAD schematic",
     "in OrCAD Capture, export a SPICE netlist with PSpice > Create Netlist"},
    {[](const Head& h) { return h.starts_with(compound_file); },
     "a binary document, such as an OrCAD or Altium schematic",
     "export a SPICE netlist from the program that wrote the file"},
    {[](const Head& h) { return h.starts_with("title:") && h.has_line("plotname:"); },
     "a raw file with the results of a simulation", "name the schematic (.asc) or the netlist instead"},
    {[](const Head& h) { return h.starts_with("[") && h.has_line("npanes:"); },
     "a file of LTspice's plot settings", "name the schematic (.asc) or the netlist instead"},
});

}  // namespace

Format format_of(std::string_view bytes, const std::filesystem::path& path, Text cause) {
  const Head head(bytes, path);
  for (const Foreign& format : foreign_formats) {
    if (!format.matches(head)) continue;
    throw Fault(cause,
                fmt::format("'{}' is {}; symsens reads SPICE netlists and LTspice schematics", path.string(),
                            format.kind),
                std::string(format.remedy));
  }
  // The first line alone proves nothing, since "Version 4" is also a valid title of a netlist.
  const bool has_version = head.starts_with_numbers("version", 1);
  if (head.has_line("symboltype") || (has_version && head.has_line("pinattr"))) return Format::symbol;
  const bool is_sheet = head.has_line_of_numbers("sheet", 3) ||
                        (has_version && (head.has_line("symattr") || head.has_line_of_numbers("wire", 4)));
  return is_sheet ? Format::sheet : Format::netlist;
}

}  // namespace symsens::frontend
