// Netlists as other programs save them: their text, numbers, parameters, includes and conditions.

#include <fmt/core.h>

#include <algorithm>

#include "frontend/read.hpp"
#include "ir/graph/evaluate.hpp"
#include "support/spice_number.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/scratch.hpp"

namespace symsens::frontend {
namespace {

using Catch::Contains;
using Numbers = std::vector<double>;

Reading reading_of(const std::string& cards, const ReadOptions& options = {}) {
  return read_text("title\n" + cards, "t.cir", options);
}

/// The nominal gain of the first branch.
double first_gain(const Reading& result) {
  const ir::Network& network = result.network;
  Numbers nominal;
  for (const ir::Parameter& parameter : network.parameters) nominal.push_back(parameter.nominal.value_or(0));
  return ir::evaluate(network.graph, network.branches.at(0).terms.at(0).gain, nominal, {0, 1}).real();
}

double value(const std::string& expression, const std::string& cards = "") {
  return first_gain(reading_of("R1 a 0 {" + expression + "}\n" + cards));
}

std::string said(const Reading& result) {
  std::string text;
  for (const support::Diagnostic& warning : result.warnings)
    text += warning.message + "; " + warning.remedy + '\n';
  return text;
}

/// With a source, so that node a does not dangle.
std::string said(const std::string& cards) { return said(reading_of("V0 a 0\n" + cards)); }

std::string widened(std::u16string_view text, std::size_t width, bool is_big_endian) {
  std::string bytes;
  for (const char32_t c : text) {
    for (std::size_t i = 0; i < width; ++i)
      bytes += static_cast<char>(c >> (8 * (is_big_endian ? width - 1 - i : i)));
  }
  return bytes;
}

TEST_CASE("every encoding gives the same circuit") {
  const std::u16string text = u"t\r\nR\u00A7a n 0 2\u00B5\r\n";
  std::vector<std::string> files{
      "t\nR\xA7"
      "a n 0 2\xB5\n\x1A",
      "\xEF\xBB\xBFt\rR\u00A7a\u00A0n 0 2\u03BC\u03A9 // why", "caf\xE9\nR\u00A7a n 0\n+ 2\u00B5"};
  for (const bool is_big_endian : {false, true}) {
    files.push_back(widened(text, 2, is_big_endian));
    files.push_back(widened(u"\uFEFF" + text, 2, is_big_endian));
    files.push_back(widened(u"\uFEFF" + text, 4, is_big_endian));
  }
  for (const std::string& bytes : files) {
    const Reading result = read_text(bytes, "t.cir");
    CHECK(result.network.branches.at(0).name == "R\u00A7a");
    CHECK(first_gain(result) == 2e-6);
  }
  CHECK_THROWS_WITH(read_text(widened(text, 2, false) + 'x', "t.cir"), Contains("damaged"));
}

TEST_CASE("a title that reads as an element is pointed out") {
  CHECK_THAT(said(read_text("Vin in 0 AC\nR1 in 0 1\nR2 in 0 1", "t.cir")), Contains("the title"));
  CHECK(said(read_text("Filter in two parts\nR1 in 0 1\nR2 in 0 1", "t.cir")).empty());
}

TEST_CASE("control blocks are passed over, with or without their end") {
  CHECK(value("r", "*# alter r=1\n.control\n.param r=1\n.endc\n.control\nrun\n.param r=3") == 3);
  CHECK_THAT(said("R1 a 0 1\n.control\noption temp=50\n.endc"), Contains("not run"));
}

TEST_CASE("a scale may stand for the point") {
  const std::vector<std::pair<std::string, double>> cases{
      {"4k7", 4700},    {"4R7", 4.7},   {"2u2F", 2.2e-6}, {"1Meg05", 1.05e6}, {"-0k5", -500},
      {"22\u2126", 22}, {"3aF", 3e-18}, {"3A", 3},        {"1.0e-009", 1e-9}};
  for (const auto& [text, number] : cases) CHECK(support::parse_number(text) == number);
  for (const char* text : {"4V7", "1e3k2", "4k7k7", "1k.5"})
    CHECK_FALSE(support::parse_number(text).has_value());
}

TEST_CASE("a scale that looks unmeant gets a warning") {
  for (const char* card : {"R1 a 0 1M", "R1 a 0 2M2", "R1 a 0 {r}\n.param r=1MOhm", "R1 a 0 1\n.ac list 1M"})
    CHECK_THAT(said(card), Contains("M is milli"));
  CHECK_THAT(said("C1 a 0 1F"), Contains("F is femto"));
  CHECK(said("R1 a 0 1m\nR2 a 0 1MEG\nL1 a 0 1MH\nC1 a 0 1fF\nC2 a 0 1f").empty());
}

TEST_CASE("dangling and global nodes") {
  CHECK_THAT(said("R1 a output 1\nR2 outpt 0 1\nR3 output 0 1"),
             Contains("'outpt' is dangling") && Contains("did you mean 'output'"));
  CHECK_THAT(said("R1 a 0 1\nE1 o 0 b 0 2"), Contains("'b' is dangling") && !Contains("'o'"));
  CHECK(said(reading_of("R1 a b 1")).empty());
  CHECK(said("X1 a s\nR2 $G_vdd gnd! 1\n.subckt s p\nR1 p $G_VDD 1\n.ends").empty());
}

TEST_CASE("functions of the netlist's own") {
  CHECK(value("f(2,3)", ".func f(x, y) {x*g(y)+k}\n.param x=100 g(x)={x+1} k=5") == 13);
  CHECK(value("f(f(2))+c()", ".func f (x) = x * x\n.func c() {1}") == 17);
  CHECK(value("f(1)", ".func f(x) {x+k}\n.param k={x} x=7") == 8);
  CHECK(value("abs(2)", ".func abs(x) {x+1}") == 3);
  CHECK_THROWS_WITH(value("f(1)", ".func f(x) {f(x)}"), Contains("nested"));
  CHECK_THROWS_WITH(value("f(1,2)", ".func f(x) {x}"), Contains("takes 1 argument"));
  std::string doubling = ".func f0(x) {x}\n";
  for (int i = 0; i < 60; ++i) doubling += fmt::format(".func f{}(x) {{f{}(x)+f{}(x)}}\n", i + 1, i, i);
  CHECK_THROWS_WITH(value("f60(1)", doubling), Contains("too many operations"));
}

TEST_CASE("vendors' functions, on constants and on parameters") {
  const std::vector<std::pair<std::string, double>> cases{
      {"pwr(-@,3)", 8},
      {"pwrs(-@,2)", -4},
      {"u(@)+stp(-@)", 1},
      {"uramp(@)+uramp(-@)", 2},
      {"buf(@/5)+2*inv(@/5)", 2},
      {"sqr(@)", 4},
      {"sign(-@)", -1},
      {"sign(3,-@)", -3},
      {"hypot(@,1.5)", 2.5},
      {"round(-@-0.5)", -3},
      {"db(-5*@)", 20},
      {"table(@,0,1,1,3,5,11)", 5},
      {"table(@,3,7,4,8)", 7},
      {"table(@,0,7,1,8)", 8},
      {"table(@,1,1,1,2,3,4)", 3},
      {"mc(@,0.1)*(1+gauss(1)+flat(1))", 2},
      {"agauss(@,1,3)+gauss(@,1,3)+unif(@,1)+aunif(@,1)+limit(@,1)", 10},
      {"@>1 & @>3 | @==2", 1}};
  for (const auto& [pattern, expected] : cases) {
    for (const char operand : {'2', 'x'}) {
      std::string text = pattern;
      std::ranges::replace(text, '@', operand);
      INFO(text);
      CHECK(value(text, ".param x 2") == Approx(expected).epsilon(1e-14));
    }
  }
  CHECK_THROWS_WITH(value("table(1,2,0,1,0)"), Contains("rising"));
}

TEST_CASE("where dialects disagree, nothing is guessed") {
  CHECK_THROWS_WITH(value("2^3", ".backanno"), Contains("exclusive or"));
  CHECK(value("if(0.3,1,2)", ".backanno") == 2);
  CHECK(value("if(0.3,1,2)") == 1);
  CHECK(value("asinh(-30)+acosh(2)+atanh(0.5)+fabs(-1)") ==
        Approx(std::asinh(-30) + std::acosh(2) + std::atanh(0.5) + 1));
  CHECK(value("log(x)", ".global_param x=1000") == Approx(3));
  CHECK_THAT(said("R1 a 0 {pwr(-2,3)}"), Contains("keep the sign"));
}

TEST_CASE("arguments need no declaration") {
  const std::string body = "\n.param r=9\n.subckt s p\nR1 p 0 {r}\n.ends";
  CHECK(first_gain(reading_of("X1 a s r={r+1}" + body)) == 10);
  CHECK(reading_of("X1 a s r=2" + body).network.parameters.at(0).name == "X1.r");
  CHECK_THAT(said("X1 a s colour=2" + body), Contains("no parameter 'colour'"));
  CHECK(said("X1 a s m=2" + body).empty());
  CHECK_THROWS_WITH(reading_of("X1 a s m=0" + body), Contains("above 0"));
  CHECK_THROWS_WITH(reading_of("X1 a s m=2\n.subckt s p\nE1 p 0 POLY(1) p 0 1 {m}\n.ends"),
                    Contains("could be the multiplicity"));
}

TEST_CASE("steps and tables") {
  const auto steps = [](const std::string& cards) {
    return reading_of("R1 a 0 {r}\n" + cards).network.steps;
  };
  CHECK(value("r", ".step param r list 2 3") == 2);
  CHECK(value("r", ".step param r list 2 3\n.param r=5") == 5);
  CHECK(steps(".step param r 1 6 2").at(0).values == Numbers{1, 3, 5});
  CHECK(steps(".step param r 1 6 2\n.backanno").at(0).values == Numbers{1, 3, 5, 6});
  CHECK(steps(".step param r 3 1 -1").at(0).values == Numbers{3, 2, 1});
  CHECK(steps(".step temp list 1 2\n.step oct param r 1 4 1").at(1).values == Numbers{1, 2, 4});
  CHECK_THROWS_WITH(steps(".step param r 1 2 0"), Contains("never reach"));
  CHECK_THROWS_WITH(steps(".step param r 1 2 1p"), Contains("more than"));
  CHECK(reading_of("R1 a 0 1\n.data t\n+ x freq\n+ 1 10\n.5 1k\n.enddata\n.ac data=T").network.frequencies ==
        Numbers{10, 1000});
}

TEST_CASE("settings replace nominal values") {
  const Reading result =
      reading_of("R1 a 0 {2*r}\nR2 a 0 {x}\n.param r=1", {.settings = {{"R", 4}, {"x", 1}, {"no", 1}}});
  CHECK(first_gain(result) == 8);
  CHECK(result.used_settings == std::vector<std::string>{"R", "x"});
  const std::string namesakes = "R1 a 0 1\nR2 a 0 {R1}\n.param R1=5";
  CHECK(first_gain(reading_of(namesakes, {.settings = {{"R1", 4}}})) == 1);
  CHECK(first_gain(reading_of(namesakes, {.settings = {{"R1.value", 4}}})) == 4);
}

TEST_CASE("temperatures and options") {
  CHECK(value("temp") == 27);
  CHECK(value("temper", ".temp {t}\n.param t=50") == 50);
  CHECK(value("temp", ".step temp -10 10 5") == -10);
  const ir::LargeSignal signal =
      reading_of("R1 a 0 1\n.options noacct TEMP=5 tnom = 25 gmin=1n rshunt=0").large_signal;
  CHECK(signal.celsius.nominal == 5);
  CHECK(signal.nominal_celsius == 25);
  CHECK(signal.options.at(0).value.nominal == 1e-9);
  CHECK_THROWS_WITH(value("1", ".temp -300"), Contains("absolute zero"));
  CHECK(said("R1 a 0 1\n.probe/csdf\n.aliases\nR_R1 R1(1=a 2=0)\n.endaliases\n.options post=2").empty());
}

TEST_CASE("includes written on another machine") {
  const test::Scratch folder;
  folder.write("top/Lib/My Parts.inc", ".param r=2");
  folder.write("far/x.lib",
               ".lib slow\n.lib x.lib base\n.param r={2*b}\n.endl\n.lib base\n.param b=3\n.endl base");
  folder.write("top/parts.sub", ".subckt s p\n.ends\n.param r=7\nR9 a 0 1");
  const auto with = [&](const std::string& cards, const ReadOptions& options = {}) {
    return read_text("t\nR1 a 0 {r}\n" + cards, folder / "top/t.cir", options);
  };
  CHECK(first_gain(with(R"(.inc lib\my parts.INC)")) == 2);
  CHECK_THAT(said(with(R"(.lib C:\Users\me\lib\My Parts.inc)")), Contains("is read instead"));
  CHECK(first_gain(with(".lib 'x.lib' SLOW", {.include_paths = {folder / "far"}})) == 6);
  CHECK_THROWS_WITH(with(".lib ../far/x.lib fast"), Contains("slow and base"));
  CHECK(with(".lib parts.sub\n.lib PARTS.sub").network.branches.size() == 1);
  CHECK_THAT(said(with(".lib gone.lib")), Contains("cannot find 'gone.lib'"));
  CHECK_THROWS_WITH(with(".lib gone.lib\nX1 a amp"), Contains("'amp'; 'gone.lib' could not be found"));
  CHECK_THAT(said(with(".lib ../far/x.lib slow", {.include_root = folder / "top"})), Contains("cannot find"));
  CHECK(first_gain(with(".inc parts.sub", {.include_root = folder / "top/."})) == 7);
}

}  // namespace
}  // namespace symsens::frontend
