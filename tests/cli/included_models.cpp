#include <fmt/core.h>

#include <regex>

#include "tests/cli/call.hpp"

namespace symsens::cli {
namespace {

/// At DC, XU1 has a gain of 1/4 and X2.XU1 has a gain of 1/2.
constexpr const char* library = R"(
.subckt stage a b params: r=1k
E1 c 0 a 0 1
Rs c b {r}
Rp b 0 1k
.ends
)";
constexpr const char* circuit = R"(
V1 in 0 DC 1 AC 1
R1 in a 100
R2 a 0 900
C1 a 0 1n
XU1 a b stage r=3k
.subckt mine a b
XU1 a b stage
Cown b 0 1n
.ends
X2 b out mine
.tol R1 R2 C1 1%
.tol *XU1.Rp *XU1.E1 10%
.output V(out)
.ac list 1
)";

Outcome call_with_library(Arguments arguments, bool is_included = true) {
  const test::Scratch folder;
  folder.write("vendor.lib", library);
  const std::string models = is_included ? ".include vendor.lib" : library;
  arguments.push_back(folder.write("t.cir", "Stages\n" + models + circuit).string());
  return call(arguments);
}

std::string text_of(const Arguments& arguments, bool is_included = true) {
  const Outcome outcome = call_with_library(arguments, is_included);
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  return outcome.out;
}

bool matches(const std::string& text, const std::string& pattern) {
  UNSCOPED_INFO(text << "\nwith the pattern\n" << pattern);
  return std::regex_search(text, std::regex(pattern));
}

/// Matches a row that starts with the name of a parameter inside a model.
constexpr const char* internal_row = R"(\n +(X2\.)?XU1\.)";

TEST_CASE("every ranking has one line for a model, unless --expand names it") {
  for (Arguments arguments : {Arguments{"eval", "--order", "2", "--measure", "db", "--delay", "--sums"},
                              {"eval", "--step", "R1=1,2"},
                              {"op", "--out", "V(out)"},
                              {"poles"},
                              {"tolerance"},
                              {"mc", "--samples", "10"},
                              {"report", "--samples", "10", "--limit", "db > -20"}}) {
    CAPTURE(arguments);
    const std::string grouped = text_of(arguments);
    check_holds(grouped, "X2.XU1 (stage)");
    CHECK(!matches(grouped, internal_row));
    const std::string without_models = text_of(arguments, false);
    CHECK(without_models.find("(stage)") == std::string::npos);
    arguments.insert(arguments.end(), {"--expand", "all"});
    CHECK(text_of(arguments) == without_models);
  }
}

TEST_CASE("a model's line follows the user's parameters, and has the figures of its largest parameter") {
  const std::string text = text_of({"eval", "--top", "2"});
  CHECK(matches(text, R"(largest \|S\| outside the included models\n.* 0\.1000  R1\n)"));
  CHECK(matches(text, R"(degrees\n  R1 .*\n  R2 .*\n  and 2 more, .*\n.*--expand.*\n)"
                      R"(  XU1 \(stage\) +1 +1\.000 +1\.000 .* largest of 3 parameters: XU1\.E1\n)"
                      R"(  X2\.XU1 \(stage\) .* largest of 3 parameters: X2\.XU1\.E1\n$)"));
  CHECK(matches(text_of({"eval", "--top", "1"}), R"(XU1\.E1\n  and 1 more, with \|S\| at most 1\. )"));
  CHECK(matches(text_of({"op", "--out", "V(out)"}), R"(outside the included models\nV\(out\) .*  R1\n)"));
}

TEST_CASE("a pair belongs to the models of both its parameters") {
  // Of the 55 pairs of 10 parameters, 28 have no parameter of a given model.
  CHECK(matches(text_of({"eval", "--order", "2"}), R"(largest of 27 pairs.*\n.*largest of 27 pairs)"));
}

TEST_CASE("a model's share of the variance is the sum of the shares of its parts") {
  const double first = 0.1 * 0.1 + 0.075 * 0.075;
  const double total = first + 0.1 * 0.1 + 0.05 * 0.05 + 2 * 0.001 * 0.001;
  const std::string text = text_of({"tolerance", "--model", "linear"});
  CHECK(matches(text, fmt::format(R"(\n  XU1 \(stage\) +{:.1f} .* total of 2 parts; XU1\.E1 has {:.1f} %)",
                                  100 * first / total, 100 * 0.1 * 0.1 / total)));
  check_holds(text, "  10 %: 2 parameters of XU1 (stage) and 2 parameters of X2.XU1 (stage)\n");
  check_holds(text, "  fixed: X2.Cown; 1 parameter of XU1 (stage) and 1 parameter of X2.XU1 (stage)\n");
  // The largest part is now in XU1, but the largest total is that of X2.XU1.
  CHECK(matches(text_of({"tolerance", "--tol", "XU1.Rp=0%,XU1.E1=10.5%"}),
                R"(\n  X2\.XU1 \(stage\) .*\n  XU1 \(stage\) )"));
}

TEST_CASE("--expand takes instances and subcircuits in any case") {
  const std::string one = text_of({"eval", "--expand", "xu1"});
  CHECK(matches(one, R"(\n  XU1\.Rp )"));
  CHECK(!matches(one, R"(\n  XU1 \(|\n  X2\.XU1\.)"));
  const std::string all = text_of({"eval", "--expand", "all"});
  CHECK(text_of({"eval", "--expand", "STAGE"}) == all);
  CHECK(text_of({"eval", "--expand", "XU1,X2.XU1"}) == all);
  check_failure(call_with_library({"eval", "--expand", "X2"}), 1, "XU1 (stage) and X2.XU1 (stage)");
  check_failure(call_with_library({"eval", "--expand", "XU1"}, false), 1, "omit --expand");
}

TEST_CASE("--wrt gives a parameter its own line") {
  const Arguments arguments{"eval", "--wrt", "R1,xu1.rp,XU1.E1"};
  CHECK(text_of(arguments) == text_of(arguments, false));
}

TEST_CASE("JSON and CSV have every parameter of a model") {
  for (const char* command : {"eval", "op", "tolerance"}) {
    for (const char* format : {"json", "csv"}) {
      const std::string text = text_of({command, "--format", format});
      check_holds(text, "X2.XU1.Rp");
      CHECK(text == text_of({command, "--format", format}, false));
    }
  }
}

TEST_CASE("a circuit with only a model still names its largest parameter") {
  const test::Scratch folder;
  folder.write("vendor.lib", library);
  const std::string netlist = folder.write("t.cir", "T\n.inc vendor.lib\nV1 a 0 AC 1\nX1 a b stage").string();
  CHECK(matches(call({"eval", netlist, "--out", "V(b)", "--freq", "1"}).out, R"(\|S\|\n.*  X1\.E1\n)"));
}

}  // namespace
}  // namespace symsens::cli
