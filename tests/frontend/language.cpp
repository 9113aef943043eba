// What netlists mean.

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>

#include "frontend/read.hpp"
#include "ir/graph/evaluate.hpp"
#include "support/spice_number.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/scratch.hpp"

namespace symsens::frontend {
namespace {

using Lines = std::vector<std::string>;

Reading reading(const std::string& cards) { return read_text("title\n" + cards, "test.cir"); }
ir::Network read(const std::string& cards) { return reading(cards).network; }

std::string parameters(const ir::Network& network) {
  Lines names;
  for (const ir::Parameter& p : network.parameters)
    names.push_back(p.nominal ? fmt::format("{}={}", p.name, *p.nominal) : p.name);
  return fmt::format("{}", fmt::join(names, " "));
}

/// At the nominal values, and s = j.
std::complex<double> gain(const ir::Network& network, const ir::Term& term) {
  std::vector<double> nominal;
  nominal.reserve(network.parameters.size());
  for (const ir::Parameter& parameter : network.parameters) nominal.push_back(parameter.nominal.value_or(0));
  return ir::evaluate(network.graph, term.gain, nominal, {0, 1});
}

std::string describe(const ir::Network& network, const ir::Term& term) {
  const std::complex<double> z = gain(network, term);
  std::string text =
      z.imag() == 0 ? fmt::format(" {:g}", z.real()) : fmt::format(" {:g}{:+g}j", z.real() + 0.0, z.imag());
  if (term.of.kind == ir::Quantity::Kind::current) text += fmt::format("*I{}", term.of.branch.index());
  if (term.of.kind == ir::Quantity::Kind::voltage)
    text += fmt::format("*V({},{})", network[term.of.plus].name, network[term.of.minus].name);
  return text;
}

Lines branches(const ir::Network& network) {
  constexpr std::array laws{"V", "I", "nullator", "norator", "vmirror", "cmirror"};
  Lines lines;
  for (const ir::Branch& branch : network.branches) {
    lines.push_back(fmt::format("{} {}({},{})", branch.name, laws.at(static_cast<std::size_t>(branch.law)),
                                network[branch.plus].name, network[branch.minus].name));
    for (const ir::Term& term : branch.terms) lines.back() += describe(network, term);
  }
  return lines;
}

double first_gain(const std::string& cards) {
  const ir::Network network = read(cards);
  return gain(network, network.branches.at(0).terms.at(0)).real();
}

TEST_CASE("numbers take scales and units") {
  const std::vector<std::pair<std::string, double>> cases{
      {"4.7k", 4700},  {"10n", 1e-8},   {"1MEG", 1e6}, {"1M", 1e-3},     {"1F", 1e-15},
      {"22nF", 22e-9}, {"-.5u", -5e-7}, {"+3.", 3},    {"1e+003", 1000}, {"2.5e-3k", 2.5},
      {"5V", 5},       {"2Ohm", 2},     {"1t", 1e12},  {"3g", 3e9},      {"7p", 7e-12}};
  for (const auto& [text, value] : cases) CHECK(support::parse_number(text) == value);
  CHECK(support::parse_number("10mil").value_or(0) == Approx(254e-6));
  for (const char* text : {"", "k", ".", "1.2.3", "1e999", "1e99999999999", "1.5k2", "1 k", "nan", "inf",
                           "1x", "1e+", "1\xC3\xA6"}) {
    CHECK_FALSE(support::parse_number(text).has_value());
  }
}

TEST_CASE("a scale costs no rounding") {
  std::seed_seq seed{1};
  std::mt19937 random(seed);
  for (int i = 0; i < 1000; ++i) {
    const std::string digits = fmt::format("{}.{}", random() % 1000, random());
    REQUIRE(support::parse_number(digits + "n") == std::stod(digits + "e-9"));
  }
}

TEST_CASE("passives and controlled sources have SPICE's signs") {
  CHECK(
      branches(read(
          "R1 a b 2\nC1 b 0 3\nG1 a 0 4\nG2 a 0 b c 5\nE1 c 0 a b 6\nF1 a c v1 7\nH1 d 0 R1 8\nV1 d a 0")) ==
      Lines{"R1 V(a,b) 2*I0", "C1 I(b,0) 0+3j*V(b,0)", "G1 I(a,0) 4*V(a,0)", "G2 I(a,0) 5*V(b,c)",
            "E1 V(c,0) 6*V(a,b)", "F1 I(a,c) 7*I7", "H1 V(d,0) 8*I0", "V1 V(d,a)"});
}

TEST_CASE("a coupling may come before its inductors") {
  const ir::Network network = read("K1 L1 l2 0.5\nL1 a 0 4 ic=1\nL2 b 0 l=9");
  CHECK(branches(network) == Lines{"L1 V(a,0) 0+4j*I0 0+3j*I1", "L2 V(b,0) 0+9j*I1 0+3j*I0"});
  CHECK(parameters(network) == "K1=0.5 L1=4 L2=9");
}

TEST_CASE("built-ins") {
  CHECK(branches(read("N1 a b c d\nX1 a b c opamp")) ==
        Lines{"N1 norator(a,b)", "N1 nullator(c,d)", "X1 norator(c,0)", "X1 nullator(a,b)"});
  CHECK(branches(read("X1 a b nullator\nX2 a b NORATOR\nX3 a b vmirror\nX4 a b cmirror")) ==
        Lines{"X1 nullator(a,b)", "X2 norator(a,b)", "X3 vmirror(a,b)", "X4 cmirror(a,b)"});
  CHECK(branches(read("X1 a b c d gyrator r=2")) == Lines{"X1 V(a,b) -2*I1", "X1 V(c,d) 2*I0"});
  CHECK(branches(read("X1 a b c d transformer n=3")) == Lines{"X1 V(a,b) 3*V(c,d)", "X1 I(c,d) -3*I0"});
  CHECK(branches(read("X1 a b c opamp Aol=100 GBW={50/pi}")) ==
        Lines{"X1 I(c,0) 100*V(a,b) 1*V(c,0) 0+1j*V(c,0)"});
  CHECK(parameters(read("X1 a b c opamp gbw=1k")) == "X1.Aol=100000 X1.GBW=1000");
  CHECK(branches(read("X1 a b c opamp\n.subckt opamp p n o\nE o 0 p n 9\n.ends")) ==
        Lines{"X1.E V(c,0) 9*V(a,b)"});
}

TEST_CASE("a source keeps only its AC value") {
  const ir::Network network = read(
      ".param bias=1\nV1 a 0 DC {bias} SIN(0 1 1k) AC 2 180\nI1 a 0 ac\nV2 b 0 5\nV3 c 0 ac=3 -90 dc=1\nV4 d "
      "0 AC 2 60 sin 0 1 1k");
  CHECK(branches(network) ==
        Lines{"V1 V(a,0) -2", "I1 I(a,0) 1", "V2 V(b,0)", "V3 V(c,0) 0-3j", "V4 V(d,0) 1+1.73205j"});
  CHECK(network.parameters.empty());
  CHECK(network.branches[2].is_source);
  CHECK(branches(read(".param a=2 p=30\nV1 a 0 AC {a} {p}")) == Lines{"V1 V(a,0) 1.73205+1j"});
}

TEST_CASE("expressions give the same value on constants and on parameters") {
  const std::vector<std::pair<std::string, double>> cases{{"1+@*3", 7},
                                                          {"8/@/2", 2},
                                                          {"8-@-1", 5},
                                                          {"-@^2", -4},
                                                          {"@**-2", 0.25},
                                                          {"@^3^2", 512},
                                                          {"(-@)^3", -8},
                                                          {"@^0", 1},
                                                          {"@^0.5", std::numbers::sqrt2},
                                                          {"abs(1-@)", 1},
                                                          {"min(@,1)+max(@,5)", 6},
                                                          {"if(@>1,3,4)", 3},
                                                          {"@<2?1:@<=2?7:9", 7},
                                                          {"(@==2)+(@!=2)+(@>=3)", 1},
                                                          {"@>1&&@<2||!@", 0},
                                                          {"limit(@,3,4)", 3},
                                                          {"int(-@*1.3)", -2},
                                                          {"ceil(@/3)", 1},
                                                          {"floor(-@/3)", -1},
                                                          {"sgn(-@)", -1},
                                                          {"log10(@*50)", 2},
                                                          {"LN(exp(@))", 2},
                                                          {"atan2(@,0)", std::numbers::pi / 2},
                                                          {"sqrt ( @ * 8 )", 4},
                                                          {"cos(@*pi)", 1},
                                                          {"1k*@-1e+3", 1000},
                                                          {"'{@}*(@)'", 4},
                                                          {"pow(3,@)", 9}};
  for (const auto& [pattern, value] : cases) {
    for (const char operand : {'2', 'x'}) {
      std::string text = pattern;
      std::ranges::replace(text, '@', operand);
      INFO(text);
      CHECK(first_gain(".param x=2\nR1 a 0 {" + text + "}") == Approx(value).epsilon(1e-14));
    }
  }
}

TEST_CASE("what becomes a parameter") {
  CHECK(parameters(read("R1 a 0 {1/3*3}\nR2 a 0 {c*b}\n.param unused=1 b=2 c = 2 * d\n.param d={1+2}")) ==
        "b=2 d=3 R1=1");
  CHECK(parameters(read("R1 a 0\nR2 a 0 {2*r1+Rx}\nX1 a 0 b 0 gyrator")) == "R1 Rx X1.r");
  CHECK(parameters(read(".param r1=5\nR1 a 0 r1\nC1 a 0\n.param C1=2")) == "r1=5 C1=2");
  CHECK(parameters(read(".param top=1k\nR1 a 0 1\n.ac dec 1 1 {top}")) == "R1=1");

  const Reading namesakes = reading(".param R1=5\nR1 a 0 1\nR2 a 0 {R1}");
  CHECK(parameters(namesakes.network) == "R1=5 R1.value=1");
  CHECK(namesakes.warnings.size() == 1);
  CHECK(parameters(read(".param R1=5\nR1 a 0 1\nR1.value a 0 2\nR2 a 0 {R1}")) ==
        "R1=5 R1.value_=1 R1.value=2");
}

TEST_CASE("each instance has its own nodes, elements and parameters") {
  const ir::Network network = read(R"(.param g=10 r=7
X1 in out stage r=3
X2 out 0 stage PARAMS: r={r*g}
.subckt stage a b params: r=1 c={r*2}
.param g={g+1}
R1 a m {r}
Xi m b inner
.subckt inner p gnd
G1 p gnd {c*g}
C1 p vdd 4
.ends inner
.ends
.global vdd)");
  CHECK(branches(network) == Lines{"X1.R1 V(in,X1.m) 3*I0", "X1.Xi.G1 I(X1.m,out) 66*V(X1.m,out)",
                                   "X1.Xi.C1 I(X1.m,vdd) 0+4j*V(X1.m,vdd)", "X2.R1 V(out,X2.m) 70*I3",
                                   "X2.Xi.G1 I(X2.m,0) 1540*V(X2.m,0)",
                                   "X2.Xi.C1 I(X2.m,vdd) 0+4j*V(X2.m,vdd)"});
  CHECK(parameters(network) == "g=10 r=7 X1.r=3 X1.Xi.C1=4 X2.Xi.C1=4");
  CHECK(branches(read("V1 a 0\nX1 a s\n.subckt s p\nV1 p 0\nF1 p 0 V1 2\n.ends")).back() ==
        "X1.F1 I(a,0) 2*I1");
}

TEST_CASE("comments, continuations and cards without effect") {
  const Reading result = reading(
      "* note\r\nR1 In GND ; why\r\n* between\r\n+ {1 + $ more\r+ 2}\n.tran 1n 1u\n.control\nrun\n.endc\n"
      ".subckt unused a\nQ1 a a a npn\n.ends\n\tr2 in $N_1 5\n.output V($N_1)\n.END\nnotes");
  CHECK(branches(result.network) == Lines{"R1 V(In,0) 3*I0", "r2 V(In,$N_1) 5*I1"});
  CHECK(result.network.title == "title");
  CHECK(result.network.branches[1].where.line() == 14);
  CHECK(result.warnings.empty());
  CHECK(reading("R1 a 0 1\nR3 a 0 1\n.control\nrun\nR2 a 0 1").warnings.size() == 1);
  CHECK(read_text("V1 in 0 AC 1\nR1 in 0 1\nR2 in 0 1", "test.cir").warnings.size() == 1);
}

TEST_CASE("sweeps") {
  const auto sweep = [](const std::string& card) { return read("R1 a 0 1\n.ac " + card).frequencies; };
  CHECK(sweep("dec 1 1 1k") == std::vector<double>{1, 10, 100, 1000});
  CHECK(sweep("OCT 1 1 5") == std::vector<double>{1, 2, 4, 5});
  CHECK(sweep("lin 3 0 1") == std::vector<double>{0, 0.5, 1});
  CHECK(sweep("lin 1 5 9") == std::vector<double>{5});
  CHECK(sweep("list 3 1k") == std::vector<double>{3, 1000});
  CHECK(sweep("dec 10 1m 10k").size() == 71);
}

TEST_CASE("outputs") {
  const ir::Network network =
      read("R1 In Net-(R1-Pad2) 1\nV1 in 0\n.output v(in) V(IN, net-(r1-pad2)) i(v1)");
  REQUIRE(network.outputs.size() == 3);
  CHECK(network.outputs[1].name == "V(In,Net-(R1-Pad2))");
  CHECK(network.outputs[1].quantity == ir::Quantity::voltage(ir::NodeId(1), ir::NodeId(2)));
  CHECK(network.outputs[2].quantity == ir::Quantity::current(ir::BranchId(1)));
  CHECK(resolve_output(network, " v( in ) ").quantity == ir::Quantity::voltage(ir::NodeId(1), ir::ground));
  CHECK_THROWS_WITH(resolve_output(network, "V(inn)"),
                    "test.cir:1:1: error: there is no node named 'inn'\n  help: did you mean 'In'?");
  for (const char* text : {"", "in", "V()", "V(in", "V((in)", "I(R1,V1)", "V(in,0,0)", "P(in)"})
    CHECK_THROWS_AS(resolve_output(network, text), Error);
}

TEST_CASE("includes are found beside the file that names them") {
  const test::Scratch folder;
  folder.write("lib/a b.inc", "R1 a 0 1\n.include c.inc\n.end\nR9 a 0 9");
  folder.write("lib/c.inc", "R2 a 0 2");
  CHECK(parameters(read_file(folder.write("top.cir", "t\n.include \"lib/a b.inc\"\nR3 a 0 3")).network) ==
        "R1=1 R2=2 R3=3");
  CHECK_THROWS_AS(read_file(folder.write("loop.cir", "t\n.include ./loop.cir")), Error);
  CHECK_THROWS_AS(read_file(folder / "lib"), Error);
}

TEST_CASE("long chains need no deep stack") {
  constexpr int length = 100'000;
  std::string cards = "R1 a 0 {p0}\n";
  std::string sum = "0";
  for (int i = 0; i < length; ++i) {
    cards += fmt::format(".param p{}={{p{}+1}}\n", i, i + 1);
    sum += "+1";
  }
  CHECK(first_gain(cards + fmt::format(".param p{}={}", length, sum)) == 2 * length);
}

TEST_CASE("every example reads without a warning") {
  for (const auto& entry : std::filesystem::directory_iterator(SYMSENS_EXAMPLES)) {
    if (entry.path().extension() == ".cir") CHECK(read_file(entry.path()).warnings.empty());
  }
  CHECK(read_file(SYMSENS_EXAMPLES "/ua741.cir").network.parameters.size() == 120);
}

}  // namespace
}  // namespace symsens::frontend
