// Vendors' libraries: their faults, their house styles, and the forms of cards that their simulators accept.

#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "tests/harness/catch.hpp"
#include "tests/harness/ngspice.hpp"
#include "tests/harness/reading_aids.hpp"
#include "tests/harness/scratch.hpp"

namespace symsens::test {
namespace {

using Catch::Matchers::Contains;
using namespace std::string_literals;

const std::string part = ".subckt part a b\nR1 a b 2k\n.ends\n";

/// V(out) is the resistance of the subcircuit `part`.
Circuit with_library(const std::string& library, const std::string& keyword = ".include",
                     const std::string& more = "") {
  const Scratch folder;
  folder.write("parts.lib", library);
  return Circuit::read(
      folder.write("top.cir", "title\nI1 0 out AC 1\nX1 out 0 part\n" + keyword + " parts.lib\n" + more));
}

double ohms_of(const Circuit& circuit) { return point_of(circuit, 1).value().real(); }

Complex response(const std::string& cards) { return point_of(circuit_of(cards), 1e3).value(); }

/// In the manner of LTspice's own generic op-amps: an OTA, clamps, and two switches as the output stage.
constexpr const char* switch_amplifier = R"(
.subckt level2 ip in vp vn out
.param Avol=1Meg GBW=10Meg Rail=0 Rin=1G node_ohms=100Meg
.param lag table(Rail,0,1,1,2)
A1 in ip 0 0 0 0 x 0 OTA G={Avol/node_ohms} Iout=1m Cout={Avol/GBW/2/pi/node_ohms} Vhigh=1e308 Vlow=-1e308 en=0
Rx x 0 {node_ohms} noiseless
Gp x 0 x vp 10m dir=1 vto=0
Gn 0 x vn x table(0 0 10 1m)
Sp out vp x out stage
Sn vn out out x stage
Ri ip in {Rin}
.model stage SW(level=2 Ron=10 Roff=10Meg Vt=0 Vh=-.1 Vser={Rail} epsilon={Rail/10} Ilimit=25m noiseless)
.ends
)";

}  // namespace

TEST_CASE("a fault in an unused part of a library does not stop the run") {
  const std::string fault = GENERATE(
      ".subckt spare a b\nR1 a b 1\n.ends\n.subckt spare a\nC1 a 0 1\n.ends\n"s,
      ".subckt spare a b\nR1 a b 1\n"s, ".subckt spare a b\nR1 a b 1\n.END\n"s,
      ".subckt spare a b\nR1 a b 1\n.ENDS*next file\n"s, ".ends\n"s, ".END\n"s,
      ".subckt outer a\n.subckt inner a\nR1 a 0 1\n.ends outer\n"s, ".subckt\n.ends\n"s,
      ".subckt spare a\n.include 'open\n.data t\nR1 ((\n.ends\n"s,
      "Copyright 2001 Acme Corporation\nAll rights reserved.\n"s, "==== (unbalanced\n<html>\n"s,
      ".LIBRARY acme\n"s, ".param broken={1+\n"s, "\x1A\n\0\0\0* next file\n"s, ".model\n.model junk ((\n"s);
  const std::string keyword = GENERATE(".include", ".lib");
  INFO(keyword << '\n' << fault);
  CHECK(ohms_of(with_library(fault + part, keyword)) == Approx(2e3));
  CHECK(ohms_of(with_library(part + fault, keyword, "R9 out 0 2k")) == Approx(1e3));
}

TEST_CASE("a fault in a used part of a library is reported") {
  CHECK_THAT(said_of(with_library(".subckt part a b\nR1 a b 2k\n.subckt next a\n.ends\n")),
             Contains("has no .ends"));
  CHECK_THROWS_WITH(with_library(".subckt part a b\nR1 a b 2k\n.include 'open\n.ends\n"),
                    Contains("never closed"));
  CHECK_THROWS_WITH(with_library(part + "Rload out 0 1k junk junk\n"), Contains("parts.lib:4"));
  CHECK_THROWS_WITH(with_library(part + ".if (1)\n"), Contains("may change the result"));
  CHECK_THROWS_WITH(with_library(".subckt part a b\nR1 a b 2\0k\n.ends\n"s), Contains("damaged"));
  CHECK(ohms_of(with_library(part + "Rload out 0 2k\n")) == Approx(1e3));
  CHECK_THAT(said_of(with_library(part + ".end\nRload out 0 2k\n")), Contains("are skipped"));
}

TEST_CASE("of two definitions, the netlist's own or else the first is used") {
  const std::string other = ".subckt part a b\nR1 a b 5k\n.ends\n";
  CHECK(said_of(with_library(part + part)).empty());
  const Circuit twice = with_library(part + other);
  CHECK(ohms_of(twice) == Approx(2e3));
  CHECK_THAT(said_of(twice), Contains("parts.lib:4:9: warning: subcircuit 'part' is defined twice"));
  CHECK(ohms_of(with_library(part, ".lib", other)) == Approx(5e3));
}

TEST_CASE("an encrypted library is named as the cause") {
  CHECK_THROWS_WITH(with_library("* LTspice Encrypted File\n* Begin:\n A1 B2 C3\n"),
                    Contains("could not be decrypted"));
  CHECK_THROWS_WITH(with_library(".subckt part a b\n$CDNENCSTART\neee8c5c7\n$CDNENCFINISH\n.ends\n"),
                    Contains("is encrypted"));
}

TEST_CASE("a library's house style causes no warnings, and repeats are folded") {
  const auto library = [](const char* resistor) {
    std::string text = ".SUBCKT PART A B\nRX A OPEN 1\n";
    for (int i = 1; i <= 40; ++i) text += fmt::format("{}{} A B 1M\n", resistor, i);
    return text + ".ENDS\n";
  };
  CHECK(said_of(with_library(library("R"))).empty());
  const Circuit mixed = with_library(library("Rs"));
  REQUIRE(mixed.warnings().size() == 1);
  CHECK_THAT(mixed.warnings()[0],
             Contains("M is milli, not mega (and 39 more like this, in lines 4, 5, 6, 7, 8, ...)"));
}

TEST_CASE("the cards of other simulators equal their plain forms") {
  const auto [spelt, plain] = GENERATE(table<std::string, std::string>({
      {"G1 0 out a 0 table(0 0 10 1m)", "G1 0 out a 0 0.1m"},
      {"G1 0 out a 0 table(2,0,0,4,1m)", "G1 0 out a 0 0.5m"},
      {"G1 0 out TABLE {V(a)} ((-2,-2m)(0,0)(2,2m))(3,1))", "G1 0 out a 0 1m"},
      {"G1 0 out TABLE {V(a)} ((-3,-1)((-2,-4m)(0,0)({(1+1)},4m))", "G1 0 out a 0 2m"},
      {"R1 a out 1k TC 2m 3u\n.temp 37", "R1 a out 1020.3"},
      {"R1 a out {twice(1k)}\n.function twice(x) {2*x}", "R1 a out 2k"},
      {"I1 a out R=2k", "R1 a out 2k"},
      {"R1 a out 2k $$ a comment", "R1 a out 2k"},
      {"R1 a out '1k\\\\\n*2'", "R1 a out 2k"},
      {"X1 a out s\n.subckt s(p q) ** a comment\nR1 p q 2k\n.ends", "R1 a out 2k"},
      {"D1 a out d\n.model d D(Is=1n)\n+ Rs=5)", "D1 a out d\n.model d D(Is=1n Rs=5)"},
      {"R1 a out 1k\n.options rshunt=2k cshunt=1u", "R1 a out 1k\nR2 out 0 2k\nC2 out 0 1u"},
      {"L1 a 0 1\nL2 out 0 1\nL3 a 0 1\nL4 out 0 2\nK1 L1 L2 0.5\nK1 L3 L4 0.25",
       "L1 a 0 1\nL2 out 0 1\nL3 a 0 1\nL4 out 0 2\nK1 L1 L2 0.5\nK2 L3 L4 0.25"},
      {"S1 a out a 0 sw\n.model sw SW(Ron=10 Vt=0.1 Lser=1)", "R1 a m 10\nL1 m out 1"},
      {"G1 0 out a 0 1m dir=1 vto=1\nR1 a out 1k", "R1 a out 1k"},
      {"X1 a out {n+1}\n.param n=1\n.subckt 2 p q\nR1 p q 2k\n.ends\n.subckt 1 p\nfaulty\n.ends",
       "R1 a out 2k"},
      {"D1 a out {n} {2*n}\n.param n=1\n.model 1 ako:d\n.model d D(Is=1n)", "D1 a out d\n.model d D(Is=2n)"},
  }));
  const std::string bed = "V0 a 0 0.5 AC 1\nR0 out 0 1k\n";
  INFO(spelt);
  CHECK(relative_error(response(bed + spelt), response(bed + plain)) < 1e-9);
}

TEST_CASE("a G source with dir= warns only if it conducts") {
  const auto said = [](double volts) {
    return said_of(circuit_of(fmt::format("V1 a 0 {}\nG1 a 0 a 0 1m dir=-1 vto=-1", volts)));
  };
  CHECK(said(-0.5).empty());
  CHECK_THAT(said(-2), Contains("G1 conducts at the operating point"));
}

TEST_CASE("with ac=, the value of a resistor sets only the operating point") {
  const std::string cards = "V1 a 0 5 AC 1\nR1 a out 1k ac=50 m=2\nD1 out 0 d\n.model d D";
  CHECK(relative_error(response(cards), ngspice_ac(cards, "lin 1 1k 1k", "out").at(0).voltage) < 1e-5);
  CHECK(said_of(circuit_of(cards, {.check_bias = true})).empty());
}

/// The AC analysis of ngspice 39 contradicts its own DC solution for this part.
TEST_CASE("a potentiometer agrees with ngspice's DC solution") {
  const std::string settings = GENERATE("r=10k position=0.3", "log=TRUE log_multiplier=2");
  const std::string cards =
      "V1 a 0 1 AC 1\nA1 0 out a knob\nR1 out 0 5k\n.model knob potentiometer(" + settings + ")";
  CHECK(relative_error(response(cards), ngspice_table(cards, "op", "v(out)").at(0).at(1)) < 1e-9);
}

TEST_CASE("the universal amplifier loads its inputs, and level 3b has a delay") {
  CHECK(relative_error(response("V1 a 0 AC 1\nR1 a p 100meg\nX1 p out 0 0 out level2 Avol=1G GBW=1T"),
                       5.0 / 6) < 1e-8);
  const Complex open_loop =
      point_of(circuit_of("V1 a 0 AC 1\nX1 a 0 0 0 out level3b Avol=1G GBW=1meg phimargin=60"), 1e6).value();
  CHECK(relative_error(open_loop, std::polar(1.0, -(90 + 30 * 1.019) * std::numbers::pi / 180)) < 0.015);
}

TEST_CASE("a library in LTspice's manner works as the built-in amplifier does") {
  const std::string rail = GENERATE("0", "1.5");
  const std::string stage =
      "V1 a 0 0.5 AC 1\nVp p 0 15\nVn n 0 -15\nR1 m 0 1k\nR2 out m 9k\nXU1 a m p n out level2 Rail=" + rail +
      "\n.backanno\n";
  const Circuit real = circuit_of(stage + switch_amplifier);
  CHECK(said_of(real).empty());
  CHECK(relative_error(point_of(real, 1e4).value(), point_of(circuit_of(stage), 1e4).value()) < 2e-3);
}

}  // namespace symsens::test
