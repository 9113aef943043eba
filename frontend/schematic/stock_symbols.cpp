#include "frontend/schematic/stock_symbols.hpp"

#include <array>
#include <span>

#include "frontend/source/cards.hpp"

namespace symsens::frontend::schematic {
namespace {

// The pins of each shape, in the order of the nodes on the card.
constexpr auto long_passive = std::to_array<Point>({{16, 16}, {16, 96}});
constexpr auto short_passive = std::to_array<Point>({{16, 0}, {16, 64}});
constexpr auto bead = std::to_array<Point>({{0, -32}, {0, 32}});
constexpr auto jumper = std::to_array<Point>({{-32, 64}, {32, 64}});
constexpr auto cell = std::to_array<Point>({{0, 0}, {0, 64}});
constexpr auto voltage = std::to_array<Point>({{0, 16}, {0, 96}});
constexpr auto reversed_voltage = std::to_array<Point>({{0, 96}, {0, 16}});
constexpr auto current = std::to_array<Point>({{0, 0}, {0, 80}});
constexpr auto reversed_current = std::to_array<Point>({{0, 80}, {0, 0}});
constexpr auto vcvs = std::to_array<Point>({{0, 16}, {0, 96}, {-48, 32}, {-48, 80}});
constexpr auto vcvs2 = std::to_array<Point>({{0, 16}, {0, 96}, {-48, 80}, {-48, 32}});
constexpr auto vccs = std::to_array<Point>({{0, 96}, {0, 16}, {-48, 32}, {-48, 80}});
constexpr auto vccs2 = std::to_array<Point>({{0, 96}, {0, 16}, {-48, 80}, {-48, 32}});
constexpr auto line = std::to_array<Point>({{-48, -16}, {-48, 16}, {48, -16}, {48, 16}});
constexpr auto rc_line = std::to_array<Point>({{16, 16}, {16, 80}, {-16, 48}});
constexpr auto rc_line2 = std::to_array<Point>({{16, 0}, {16, 64}, {-16, 32}});
constexpr auto bipolar = std::to_array<Point>({{64, 0}, {0, 48}, {64, 96}});
constexpr auto bipolar4 = std::to_array<Point>({{64, 0}, {0, 48}, {64, 96}, {64, 48}});
constexpr auto jfet = std::to_array<Point>({{48, 0}, {0, 64}, {48, 96}});
constexpr auto mosfet = std::to_array<Point>({{48, 0}, {0, 80}, {48, 96}});
constexpr auto mosfet4 = std::to_array<Point>({{48, 0}, {0, 80}, {48, 96}, {48, 48}});
constexpr auto thyristor = std::to_array<Point>({{16, 0}, {-32, 64}, {16, 64}});
constexpr auto triode = std::to_array<Point>({{0, -48}, {-48, 0}, {-32, 48}});
constexpr auto tetrode = std::to_array<Point>({{0, -48}, {48, 0}, {-48, 16}, {-32, 64}});
constexpr auto pentode = std::to_array<Point>({{-32, 64}, {-48, 16}, {48, 0}, {-48, -16}, {0, -64}});
constexpr auto opamp = std::to_array<Point>({{-32, 48}, {-32, 80}, {32, 64}});
constexpr auto opamp2 = std::to_array<Point>({{-32, 80}, {-32, 48}, {0, 32}, {0, 96}, {32, 64}});
constexpr auto universal_opamp = std::to_array<Point>({{-32, 16}, {-32, -16}, {0, -32}, {0, 32}, {32, 0}});
constexpr auto dip8 = std::to_array<Point>(
    {{-112, -96}, {-112, -32}, {-112, 32}, {-112, 96}, {112, 96}, {112, 32}, {112, -32}, {112, -96}});

constexpr Attributes plain(Text prefix, Text value = {}) { return {.prefix = prefix, .value = value}; }

constexpr Text input_settings = "En=0 Enk=0 In=0 Ink=0 Rin=500Meg";

constexpr Attributes universal(Text level, Text limits, Text library) {
  return {.prefix = "X",
          .spice_model = level,
          .value2 = "Avol=1Meg GBW=10Meg Slew=10Meg",
          .spice_line = limits,
          .spice_line2 = input_settings,
          .model_file = library};
}

struct Stock {
  /// The symbols that differ only in their drawing.
  Text paths;
  std::span<const Point> pins;
  Attributes defaults;
};

constexpr auto stock = std::to_array<Stock>({
    {"res Misc/EuropeanResistor", long_passive, plain("R", "R")},
    {"res2", short_passive, plain("R", "R")},
    {"cap polcap Misc/EuropeanCap Misc/EuropeanPolcap Misc/xtal", short_passive, plain("C", "C")},
    {"ind ind2 Misc/fixedind", long_passive, plain("L", "L")},
    {"FerriteBead FerriteBead2", bead, plain("L")},
    {"Misc/jumper", jumper, plain("J")},
    {"voltage Misc/battery", voltage, plain("V", "V")},
    {"Misc/signal", voltage, plain("V", "SINE(0 1 1K)")},
    {"Misc/cell", cell, plain("V", "V")},
    {"current load2", current, plain("I", "I")},
    {"load", short_passive, plain("I", "I")},
    {"bv", voltage, plain("B", "V=F(...)")},
    {"bi", current, plain("B", "I=F(...)")},
    {"bi2", reversed_current, plain("B", "I=F(...)")},
    {"e", vcvs, plain("E", "E")},
    {"e2", vcvs2, plain("E", "E")},
    {"Misc/Epoly", voltage, plain("E", "POLY()")},
    {"f", current, plain("F", "F")},
    {"g", vccs, plain("G", "G")},
    {"g2", vccs2, plain("G", "G")},
    {"Misc/Gpoly", reversed_voltage, plain("G", "POLY()")},
    {"h", voltage, plain("H", "H")},
    {"sw", vcvs2, plain("S", "SW")},
    {"csw", current, plain("W", "CSW")},
    {"tline", line, plain("T", "Td=50n Z0=50")},
    {"ltline", line, plain("O", "LTRA")},
    {"Misc/urc", rc_line, plain("U", "URC")},
    {"Misc/urc2", rc_line2, plain("U", "URC")},
    {"diode zener schottky LED varactor TVSdiode", short_passive, plain("D", "D")},
    {"npn npn2 npn3", bipolar, plain("QN", "NPN")},
    {"npn4", bipolar4, plain("QN", "NPN")},
    {"pnp pnp2", bipolar, plain("QP", "PNP")},
    {"pnp4", bipolar4, plain("QP", "PNP")},
    {"lpnp", bipolar4, plain("QP", "LPNP")},
    {"njf", jfet, plain("JN", "NJF")},
    {"pjf", jfet, plain("JP", "PJF")},
    {"nmos", mosfet, plain("MN", "NMOS")},
    {"pmos", mosfet, plain("MP", "PMOS")},
    {"nmos4", mosfet4, plain("MN", "NMOS")},
    {"pmos4", mosfet4, plain("MP", "PMOS")},
    {"mesfet", mosfet, plain("Z", "NMF")},
    {"Misc/SCR", thyristor, plain("X", "SCR")},
    {"Misc/triode", triode, plain("X", "Triode")},
    {"Misc/tetrode", tetrode, plain("X", "Tetrode")},
    // LTspice spells the default in this way.
    {"Misc/pentode", pentode, plain("X", "Pentrode")},
    {"Misc/DIP8", dip8, plain("X")},
    {"Opamps/opamp",
     opamp,
     {.prefix = "X", .value = "opamp", .spice_line = "Aol=100K", .spice_line2 = "GBW=10Meg"}},
    {"Opamps/opamp2", opamp2, plain("X", "opamp2")},
    {"Opamps/UniversalOpamp1",
     universal_opamp,
     {.prefix = "X",
      .spice_model = "level1",
      .value2 = "Avol=1Meg GBW=10Meg Vos=0",
      .spice_line = input_settings,
      .model_file = "UniversalOpAmp1.lib"}},
    {"Opamps/UniversalOpamp2", universal_opamp,
     universal("level2", "Ilimit=25m Rail=0 Vos=0", "UniversalOpAmp2.lib")},
    {"Opamps/UniversalOpamp3a", universal_opamp,
     universal("level3a", "Ilimit=25m Rail=0 Vos=0 Phimargin=45", "UniversalOpAmp3a.lib")},
    {"Opamps/UniversalOpamp3b", universal_opamp,
     universal("level3b", "Ilimit=25m Rail=0 Vos=0 Phimargin=45", "UniversalOpAmp3b.lib")},
});

Symbol symbol_of(const Stock& entry) {
  Symbol symbol{.defaults = entry.defaults};
  for (const Point at : entry.pins) symbol.pins.push_back({at, symbol.pins.size() + 1});
  return symbol;
}

}  // namespace

std::optional<Symbol> stock_symbol(std::string_view path) {
  std::string wanted = support::fold_case(path);
  // Some sheets have the whole path into LTspice's library.
  constexpr Text library = "lib/sym/";
  if (const std::size_t at = wanted.rfind(library); at != Text::npos) wanted.erase(0, at + library.size());
  for (const Stock& entry : stock) {
    for (Text rest = entry.paths; !rest.empty(); rest = after_first_word(rest)) {
      const std::string known = support::fold_case(first_word(rest));
      if (wanted == known || wanted == known.substr(known.find('/') + 1)) return symbol_of(entry);
    }
  }
  return std::nullopt;
}

std::vector<std::string> stock_symbol_paths() {
  std::vector<std::string> paths;
  for (const Stock& entry : stock) {
    for (Text rest = entry.paths; !rest.empty(); rest = after_first_word(rest))
      paths.emplace_back(first_word(rest));
  }
  return paths;
}

}  // namespace symsens::frontend::schematic
