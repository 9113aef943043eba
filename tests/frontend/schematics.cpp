// From a drawing to its cards, and the messages about a drawing.

#include "tests/frontend/drawing.hpp"

namespace symsens::test {
namespace {

/// Seven lines.
const std::string source = part("voltage -200 0 R0", "V1", {R"(Value "")", "Value2 AC 1"}) +
                           flag(-200, 16, "in") + flag(-200, 96, "0") + "WINDOW 0 0 0 Left 2\n";

TEST_CASE("a schematic is recognised by its contents") {
  const std::string sheet = sheet_header + resistor(0, "R1", "a", "0");
  std::string wide;
  for (const char c : sheet) wide += {c, '\0'};
  for (const std::string& bytes : {sheet, wide, "\xEF\xBB\xBF" + sheet}) {
    const frontend::Reading reading = frontend::read_text(bytes, "no/such/folder/wrong.cir");
    REQUIRE(reading.network.branches.size() == 1);
    CHECK(reading.network.branches[0].name == "R1");
  }
  CHECK(frontend::read_text("Version 4\nR7 a 0 1\n", "netlist.asc").network.branches.at(0).name == "R7");
}

TEST_CASE("each orientation puts the pins in their places") {
  const auto [orientation, first, second] = GENERATE(table<std::string, std::string, std::string>({
      {"R0", "116 216", "116 296"},
      {"R90", "84 216", "4 216"},
      {"R180", "84 184", "84 104"},
      {"R270", "116 184", "196 184"},
      {"M0", "84 216", "84 296"},
      {"M90", "116 216", "196 216"},
      {"M180", "116 184", "116 104"},
      {"M270", "84 184", "4 184"},
  }));
  CHECK(Project().cards(part("res 100 200 " + orientation, "R1") +
                        fmt::format("FLAG {} a\nFLAG {} b\n", first, second)) == "R1 a b R\n");
}

TEST_CASE("stock symbols have LTspice's pins and defaults") {
  const std::string controlled =
      flag(0, 16, "top") + flag(0, 96, "low") + flag(-48, 32, "c1") + flag(-48, 80, "c2");
  const std::string upright = flag(0, 0, "top") + flag(0, 80, "low");
  const std::string bipolar = flag(64, 0, "c") + flag(0, 48, "b") + flag(64, 96, "e") + flag(64, 48, "s");
  const std::string field = flag(48, 0, "d") + flag(0, 80, "g") + flag(48, 96, "s") + flag(48, 48, "b");
  const std::string amplifier =
      flag(-32, 16, "p") + flag(-32, -16, "m") + flag(0, -32, "vp") + flag(0, 32, "vm") + flag(32, 0, "o");
  const auto [name, labels, card] = GENERATE_COPY(table<std::string, std::string, std::string>({
      {"e", controlled, "E§1 top low c1 c2 E\n"},
      {"e2", controlled, "E§1 top low c2 c1 E\n"},
      {"g", controlled, "G§1 low top c1 c2 G\n"},
      {"g2", controlled, "G§1 low top c2 c1 G\n"},
      {"sw", controlled, "S§1 top low c2 c1 SW\n"},
      {"bi", upright, "B§1 top low I="},
      {"bi2", upright, "B§1 low top I="},
      {"NPN", bipolar, "Q§1 c b e 0 NPN\n.model NPN NPN\n.model PNP PNP\n.lib standard.bjt\n"},
      {"pnp4", bipolar, "Q§1 c b e s PNP\n"},
      {"nmos", field, "M§1 d g s s NMOS\n"},
      {"pmos4", field, "M§1 d g s b PMOS\n"},
      {R"(OpAmps\\UniversalOpAmp3a)", amplifier, "X1 p m vp vm o level3a Avol=1Meg"},
      {"UniversalOpamp2", amplifier, "X1 p m vp vm o level2 Avol=1Meg"},
  }));
  check_has(Project().cards(part(name + " 0 0 R0", "1") + labels), card);
}

TEST_CASE("nets without a label are numbered") {
  const std::string parts = part("res 0 0 R0", "R1") + part("res 0 80 R0", "R2") + part("res 100 0 R0", "R3");
  const std::string wire = "WIRE 16 16 116 16\n";
  const Project project;
  CHECK(project.cards(parts + wire) == "R1 N001 P001 R\nR2 P001 NC_01 R\nR3 N001 NC_02 R\n");
  CHECK(project.cards(parts + wire + flag(16, 176, "n001")) ==
        "R1 N002 P001 R\nR2 P001 n001 R\nR3 N002 NC_01 R\n");
  check_has(project.messages(parts + wire + directive("B1 0 x I=V(n001)")),
            "top.asc:10:29: warning: 'n001' is the automatic name of a net");
  CHECK(
      project.messages(parts + wire + directive(R"(.meas ac x max V(n001)\n.subckt s a\nR1 a N001 1\n.ends)"))
          .empty());
}

TEST_CASE("every label of a net is a node") {
  const Project project;
  const std::string load = resistor(0, "R1", "IN", "0");
  CHECK(project.cards(source + load + flag(16, 16, "also") + flag(16, 96, "low") + flag(16, 96, "GND")) ==
        "V1 in 0 AC 1\nR1 in 0 1k\nV§label§also also in 0\nV§label§low low 0 0\n");
  CHECK(project.messages(source + load + flag(16, 16, "also")).empty());
  CHECK(project.cards(load + part(R"(Misc\\jumper 48 -48 R0)", "X1") + flag(80, 16, "b")) ==
        "R1 IN 0 1k\nV§label§b b IN 0\n");
}

TEST_CASE("names and attributes cannot change other cards") {
  const Project project;
  CHECK(project.cards(resistor(0, "R 1;", "a b", "a;b") + resistor(100, "R2", "a_b", "(x")) ==
        "R_1_ a_b_1 a_b_2 1k\nR2 a_b _x 1k\n");
  check_has(project.messages(resistor(0, "R1", "3,3V", "0")),
            "top.asc:6:12: note: in the netlist, this net is named '3_3V'");
  check_has(project.messages(resistor(0, "R1", "a", "0", R"(1k\nR2 a 0 1)")),
            "must not contain a line break");
  check_has(project.messages(part("cap 0 0 R0", "C1", {"Value 1u ; film", "SpiceLine Rser=1"})),
            "so 'Rser=1' is ignored too (part C1 at top.asc:3)");
  check_has(project.messages(resistor(0, "R1", "a", "0") + directive("+ m=2")),
            "no directive before this line");
}

TEST_CASE("directives are copied line by line") {
  CHECK(Project().cards(directive(R"(.param a=1\n* note\n.lib C:\\new\\x.lib\n.end)") +
                        directive(";.ac list 1") + "TEXT 0 0 Left 2 ;R9 a b 1\n" + directive(".param b=2") +
                        directive("+ c=3")) == ".param a=1\n.lib C:\\new\\x.lib\n.param b=2\n+ c=3\n");
}

TEST_CASE("attributes of a part replace those of its symbol") {
  const Project project;
  const std::string labels = flag(0, 0, "a") + flag(16, 0, "b");
  project.write("amp.asy",
                symbol({"i", "o"}, {"Prefix X", "Value amp", "SpiceLine g=2", "ModelFile my amp.sub"}));
  project.write("chip.asy",
                symbol({"i", "o"}, {"Prefix X", "Value Shown", "SpiceModel v.301", "Value2 real"}));
  project.write("res.asy", symbol({"i", "o"}, {"Prefix R", "Value 7"}));
  CHECK(project.cards(labels + part("amp 0 0 R0", "U1", {"SpiceLine g=3"}) +
                      part("amp 0 0 R0", "U2", {R"(SpiceLine "")"})) ==
        "XU1 a b amp g=3\nXU2 a b amp\n.lib \"my amp.sub\"\n");
  CHECK(project.cards(labels + part("chip 0 0 R0", "U1")) == "XU1 a b real\n.lib v.301\n");
  CHECK(project.cards(labels + part("res 0 0 R0", "Load")) == "R§Load a b 7\n");
  CHECK(project.cards(part("npn 0 0 R0", "Q1", {"Prefix X", "Value pair"})) ==
        "XQ1 NC_01 NC_02 NC_03 pair\n");
}

TEST_CASE("unused pins of an A device go to its common node, and a symbol without pins is ignored") {
  const Project project;
  project.write("ota.asy", symbol({"m", "p", "x"}, {"Prefix A", "SpiceModel OTA"}) +
                               "PIN 0 16 NONE 0\nPINATTR SpiceOrder 7\n");
  project.write("logo.asy", symbol({}));
  CHECK(project.cards(part("ota 0 0 R0", "A1") + flag(0, 0, "a") + flag(16, 0, "b") + flag(0, 16, "o") +
                      part("logo 0 0 R0", "X1")) == "A1 a b 0 0 0 0 o 0 OTA\n");
}

TEST_CASE("a block is a subcircuit") {
  const Project project;
  project.write("parts/cell.asy", symbol({"B", "a"}));
  project.draw(resistor(0, "R1", "a", "b", "{r}") + directive(R"(.param r=1\n.ac list 5\n.lib x.lib)"),
               "parts/cell.asc");
  project.write("parts/x.lib", ".model film R\n");
  const std::string top =
      part(R"(parts\\cell 0 0 R0)", "X1", {"SpiceLine r=4"}) + flag(0, 0, "p") + flag(16, 0, "0");
  CHECK(project.cards(top) ==
        "XX1 p 0 cell r=4\n\n.subckt cell b a\nR1 a b {r}\n.param r=1\n.ends cell\n.lib x.lib\n");
  CHECK(project.messages(top).empty());
  CHECK(project.read(top).network.parameters.at(0).nominal == 4);

  project.draw(resistor(0, "R1", "a", "0"), "parts/cell.asc");
  check_has(project.messages(top), "parts/cell.asy:4:17: warning: the pin 'B' is not connected");
  project.draw(resistor(0, "R1", "a", "b", "1..2"), "parts/cell.asc");
  check_has(project.messages(top), "parts/cell.asc:5:");
  project.draw(part("cell 0 0 R0", "X1"), "parts/cell.asc");
  check_has(project.messages(top), "subcircuit 'cell' contains itself (part X1)");
  std::filesystem::remove(project / "parts/cell.asc");
  check_has(project.messages(top), "its sheet 'cell.asc' cannot be found (part X1)");
}

TEST_CASE("a message of the netlist reader points into the schematic") {
  const Project project;
  check_has(project.messages(source + part("diode 0 0 R0", "D1", {"Value 1N4148"})),
            "top.asc:12:15: error: unknown model '1N4148'; 'standard.dio' could not be found (part D1 at "
            "top.asc:10)\n  SYMATTR Value 1N4148\n                ^~~~~~\n");
  check_has(project.messages(part("sw 0 0 R0", "S1")), "top.asc:3:1: error: unknown model 'SW' (part S1)");
  check_has(project.messages(resistor(0, "R1", "a", "0") + resistor(100, "r1", "a", "0")),
            "top.asc:9:18: error: there is already an element named 'R1' (part r1 at top.asc:8)");
  check_has(project.messages(source + part("res -216 0 R0", "R1") + part("cap -216 16 R0", "C1")),
            "top.asc:12:1: warning: node 'NC_01' is dangling: only C1 is connected to it (part C1)");
  check_has(project.messages(resistor(0, "A", "a", "0") + part("cap 0 16 R0", "A")),
            "call them 'R§A' and 'C§A'");
  const std::string text = project.messages(source + directive(R"(* C:\\x\nR2 in 0 1 bad=1)"));
  check_has(text, "top.asc:10:37: error:");
  CHECK(text.find("(part") == std::string::npos);
}

TEST_CASE("a damaged or unsupported drawing is refused at its line") {
  const auto [lines, expected] = GENERATE(table<std::string, std::string>({
      {"WIRE 0 0 16\n", "top.asc:3:1: error: this line is incomplete"},
      {"WIRE 0 0 1.5 0\n", "top.asc:3:10: error: expected a coordinate as a whole number"},
      {"WIRE 0 0 0 0 0\n", "top.asc:3:14: error: unexpected '0'"},
      {"WIRE 0 0 0 99999999999999999999\n", "too large: the limit is 100000000"},
      {"FLAG 0 0\n", "expected the name of a net"},
      {"FLAG 0 0 D[0:7]\n", "top.asc:3:10: error: 'D[0:7]' names a bus"},
      {flag(0, 0, std::string(1001, 'a')), "this name is too long"},
      {"BUSTAP 0 0 16 0\n", "buses are not supported"},
      {"WIER 0 0 16 0\n", "'WIER' is not a keyword of an LTspice schematic"},
      {"Version 3\n", "version 3 of LTspice's file format is not supported"},
      {"SYMATTR Value 1\n", "there is no SYMBOL line before this attribute"},
      {"SYMBOL res 0 0 R0\n", "top.asc:3:1: error: this part has no name"},
      {"TEXT 0 0 Left 2 ;empty\n", "this schematic has no parts"},
      {part("res 0 0 R45", "R1"), "'R45' is not an orientation (part R1)"},
      {part("res 0 0 R0", "R[1:4]"), "an array of parts"},
      {part("res 0 0 R0", "R1", {"Prefix .end"}), "the prefix '.end' is not supported"},
      {part(R"(Mine\\res 0 0 R0)", "R1"), "top.asc:3:8: error: cannot find the symbol 'Mine/res'"},
      {part("twice 0 0 R0", "U1"), "twice.asy:6:1: error: two pins have the SpiceOrder 1"},
      {part("empty 0 0 R0", "U1"), "empty.asy:1:1: error: this file is not an LTspice symbol"},
      {directive(".include other.asc"), "is an LTspice schematic, which cannot be included"},
  }));
  const Project project;
  project.write("twice.asy", symbol({"a"}) + "PIN 0 16 NONE 0\nPINATTR SpiceOrder 1\n");
  project.write("empty.asy", "");
  project.draw("", "other.asc");
  check_has(project.messages(lines), expected);
}

TEST_CASE("the repeated pins of a symbol are limited") {
  const Project project;
  project.write("wide.asy",
                symbol({}, {"Prefix X", "Value s"}) + "PIN 0 0 NONE 0\nPINATTR SpiceOrder 10000\n");
  std::string lines;
  for (int i = 0; i <= 400; ++i) lines += part("wide 0 0 R0", fmt::format("U{}", i));
  check_has(project.messages(lines), "top.asc:803:1: error: the schematic is too large");
}

TEST_CASE("the files of other programs get a message on how to export a netlist") {
  using namespace std::string_literals;
  const std::string compound = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0"s;
  const auto [name, bytes, expected] = GENERATE_COPY(table<std::string, std::string, std::string>({
      {"a.kicad_sch", "(kicad_sch (version 20230121)\n", "kicad-cli"},
      {"a.sch", "EESchema Schematic File Version 4\n", "a KiCad schematic"},
      {"a.net", "(export (version \"E\")\n", "the tab SPICE"},
      {"a.sch", "<Qucs Schematic 24.2.1>\n", "Qucs-S"},
      {"a.sch", "v {xschem version=3.4.5}\n", "xschem --netlist"},
      {"a.sch", "v 20130925 2\r\nC 100 100 1 0 0 resistor-1.sym\r\n", "lepton-netlist"},
      {"a.qsch", "\xFF\xD8\xFF\xDB\xABschematic\n", "a QSPICE schematic"},
      {"a.sch", "<?xml version=\"1.0\"?>\n<eagle version=\"9.6\">\n", "an EAGLE file"},
      {"a.TSC", "\1\0\2\3\4\5\6\7"s, "a TINA schematic"},
      {"a.ms14", "MSMCompressedElectronicsWorkbenchXML\0\1"s, "a Multisim schematic"},
      {"a.cir", "[Main]\r\nFileType=CIR\r\n", "a Micro-Cap file"},
      {"a.txt", "$ 1 0.000005 10.2 50 5 43\nw 0 0 16 0 0\n", "CircuitJS"},
      {"a.SchDoc", compound, "in Altium Designer"},
      {"a.DSN", compound, "in OrCAD Capture"},
      {"a.bin", compound, "a binary document"},
      {"a.raw", "Title: * a.asc\nDate: today\nPlotname: AC Analysis\n", "the results of a simulation"},
      {"a.plt", "[AC Analysis]\n{\n   Npanes: 1\n}\n", "plot settings"},
      {"a.asy", symbol({"a"}), "an LTspice symbol"},
  }));
  std::string message;
  try {
    frontend::read_text(bytes, name);
  } catch (const Error& error) {
    message = error.what();
  }
  check_has(message, expected);
}

TEST_CASE("a title that resembles another format is still a title") {
  for (const std::string title : {"$ 1 2 3 4 5", "v 2024 1", "Title: filter", "[main] filter"})
    CHECK(frontend::read_text(title + "\nR1 a 0 1\n", "a.cir").network.title == title);
}

}  // namespace
}  // namespace symsens::test
