// What is said about netlists that cannot be read.

#include <fmt/core.h>

#include <random>

#include "frontend/read.hpp"
#include "tests/harness/catch.hpp"

namespace symsens::frontend {
namespace {

/// Empty if the cards are read.
std::string refusal(const std::string& cards) try {
  read_text("title\n" + cards, "t.cir");
  return {};
} catch (const Error& error) {
  return error.what();
}

void check_refusal(const std::string& cards, const std::string& words) {
  const std::string message = refusal(cards);
  INFO(cards.substr(0, 200) << "\ngives\n" << message);
  CHECK(message.find(words) != std::string::npos);
}

/// Each level holds `width` instances of the next.
std::string hierarchy(int depth, int width) {
  std::string cards = "X0 a s0\n";
  for (int level = 0; level < depth; ++level) {
    cards += fmt::format(".subckt s{} a\n", level);
    for (int i = 0; i < width; ++i) cards += fmt::format("X{} a s{}\n", i, level + 1);
    cards += ".ends\n";
  }
  return cards + fmt::format(".subckt s{} a\nR1 a 0 1\n.ends", depth);
}

TEST_CASE("several errors come in one run, each with its place") {
  CHECK(refusal("R1 a 0\n+ 1.2.3k\nX1 a b opamq") == R"(t.cir:3:3: error: '1.2.3k' is not a valid number
  + 1.2.3k
    ^~~~~~
  help: write numbers like 4.7k, 100n, 1meg or 2.5e-3, within the range of a double
t.cir:4:8: error: unknown subcircuit 'opamq'
  X1 a b opamq
         ^~~~~
  help: did you mean 'opamp'?)");
}

TEST_CASE("a fault in a subcircuit is reported once") {
  const std::string message = refusal("X1 a s\nX2 a s\n.subckt s a\nR1 a 0 {1/0}\n.ends");
  CHECK(message.find("error") != std::string::npos);
  CHECK(message.find("error") == message.rfind("error"));
}

TEST_CASE("each fault is named") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "no elements"},
      {"R1 a", "expected a node after 'a'"},
      {"R1 a b 1 2", "unexpected '2'"},
      {"R1 a b 1 r=2", "two values"},
      {"R1 a b 1\nr1 a b 2", "t.cir:3:1: error: there is already an element named 'R1'"},
      {"R1 a b {1+", "{ is never closed"},
      {"R1 a b {1+}", "t.cir:2:11: error: expected a value"},
      {"R1 a b {(1}", "expected ')'"},
      {"R1 a b {sqrtt(2)}", "did you mean 'sqrt'?"},
      {"R1 a b {min(2)}", "takes 2 arguments, not 1"},
      {"R1 a b {sqrt(-1)}", "not a finite real number"},
      {"R1 a b {1/x}\n.param x=0", "not a finite real number"},
      {"R1 a b {x/0}", "division by zero"},
      {"R1 a b {a}\n.param a={2*b} b={a/2}", "'a' and 'b' are defined in terms of each other"},
      {"R1 a b {a}\n.param a={a}", "'a' is defined in terms of itself"},
      {".param a", "expected name=value"},
      {".param a= b=1", "expected a value after 'a='"},
      {".param a=1 2", "expected an operator"},
      {"L1 a 0 1\nL2 b 0 1\nK1 L1 L2 1.1", "between -1 and 1"},
      {"L1 a 0 1\nL2 b 0 -1\nK1 L1 L2 1", "same sign"},
      {"L1 a 0 1\nR2 b 0 1\nK1 L1 R2 1", "'R2' is not an inductor"},
      {"L1 a 0 1\nK1 L1 l1 1", "to itself"},
      {"Vs a 0\nF1 a 0 Vss 1", "did you mean 'Vs'?"},
      {"V1 a 0 AC 1 AC 2", "two AC values"},
      {"X1 a b opamp", "has 3 ports, but X1 connects 2"},
      {"X1 a b c opamp GBW=0", "of zero"},
      {"X1 a s gian=2\n.subckt s p gain=1\n.ends", "has no parameter 'gian'"},
      {"X1 a s\n.subckt s p\nX1 p t\n.ends\n.subckt t p\nX1 p s\n.ends", "'s' contains itself"},
      {"X1 a t\n.subckt s p\n.subckt t p\n.ends\n.ends", "local to another subcircuit"},
      {"X1 a a s\n.subckt s p P\n.ends", "listed twice"},
      {"X1 a s\n.subckt s p\n.ends\n.subckt S q\n.ends", "defined twice"},
      {".subckt s p", "has no .ends card"},
      {".ends", "no open .subckt"},
      {".include nowhere.inc", "'nowhere.inc' could not be found"},
      {"R1 a 0 1\n.output V(b)", "t.cir:3:11: error: there is no node named 'b'"},
      {"R1 a 0 1\n.ac dec 10 0 1k", "0 Hz"},
      {"R1 a 0 1\n.ac dec 10 1k 1", "below the start frequency"},
      {"R1 a 0 1\n.ac lin 1t 1 2", "more than 1000000"},
      {std::string("R\0001 a b 1k", 10), "is not a text file"},
  };
  for (const auto& [cards, words] : cases) check_refusal(cards, words);
}

TEST_CASE("nothing that would change the result is skipped") {
  for (const char* card :
       {"R1 a b 1 skin=2", "L1 a b 1 Bs=0.4", "V1 a 0 AC 1 Lser=50", "V1 a 0 SIN(0 1 1) AC1", "V1 a 0 0 x}",
        ".alter", ".options rseries=1m", ".if (1)", "X1 a b c opamp Rout=1"}) {
    check_refusal(card, "supported");
  }
  check_refusal("R1 a b {s*2}", "frequency");
}

TEST_CASE("limits are met with a message") {
  check_refusal(hierarchy(60, 2), "too large");
  check_refusal(hierarchy(20'000, 1), "nested more than");
  CHECK(refusal(hierarchy(150, 1)).empty());
  for (const std::string unit : {"(", "-", "2^", "1?1:", "abs("}) {
    std::string text;
    for (int i = 0; i < 100'000; ++i) text += unit;
    check_refusal("R1 a b {" + text + "1}", "nested more than");
  }
  std::string junk;
  for (int i = 0; i < 100; ++i) junk += "?\n";
  check_refusal(junk, "too many errors");
}

TEST_CASE("a damaged netlist is read, or refused with its place") {
  const std::string sound =
      ".param a=2 b={a*sqrt(3)}\nV1 i 0 DC 1 AC 1 30\nX1 i o s r={b}\nL1 o 0 1m\nL2 p 0 1m\nK1 L1 L2 .5\n"
      "F1 p 0 V1 '2^a'\nX2 o 0 p opamp Aol=5\n.subckt s p q r=1\nR1 p q {r>1?r:1}\n.ends\n.output "
      "V(o,p)\n.ac dec 2 1 9\n";
  REQUIRE(refusal(sound).empty());
  const std::string alphabet = " \n+*=,(){}'\".;$0-kxX\xC2";
  std::seed_seq seed{2};
  std::mt19937 random(seed);
  for (int trial = 0; trial < 5000; ++trial) {
    std::string cards = sound;
    for (int i = 0; i <= trial % 3; ++i)
      cards.replace(random() % cards.size(), random() % 4, 1, alphabet[random() % alphabet.size()]);
    const std::string message = refusal(cards);
    INFO(cards << message);
    REQUIRE((message.empty() || message.starts_with("t.cir:")));
  }
}

}  // namespace
}  // namespace symsens::frontend
