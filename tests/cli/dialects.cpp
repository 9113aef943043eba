// The commands with the habits of other simulators: --dialect, and the steps of LTspice.

#include <set>

#include "tests/cli/call.hpp"

namespace symsens::cli {
namespace {

const Arguments as_json{"eval", "--format", "json", "--out", "V(a)", "--freq", "1"};

Arguments with(Arguments arguments, const Arguments& more) {
  arguments.insert(arguments.end(), more.begin(), more.end());
  return arguments;
}

/// V(a) in each step.
std::vector<double> stepped_values(const std::string& cards, const Arguments& more = {}) {
  const Outcome outcome = call_on("* t.asc\nI1 0 a AC 1\n" + cards, with(as_json, more));
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  std::vector<double> values;
  const Json result = Json::parse(outcome.out);
  for (const Json& step : result.at("steps"))
    values.push_back(step.at("outputs").at(0).at("value").at(0).at(0));
  return values;
}

}  // namespace

TEST_CASE("--dialect settles what the file does not show") {
  const std::string netlist = "Title\nI1 0 a AC 1\nR1 a 0 1x";
  check_failure(call_on(netlist, as_json), 1, "--dialect");
  CHECK(Json::parse(call_on(netlist, with(as_json, {"--dialect", "hspice"})).out).at("nominal") == Json{1e6});
  check_failure(call_on(netlist, with(as_json, {"--dialect", "spectre"})), 2, "ltspice");
}

TEST_CASE("random functions draw anew in each step") {
  const std::string value =
      GENERATE("mc(1k,0.1)", "1k+flat(100)", "if(run<0, 1k, mc(1k,0.1))", "r}\n.param r={mc(1k,0.1)");
  const std::string cards = "R1 a 0 {" + value + "}\n.step param run 1 200 1";
  INFO(value);
  const std::vector<double> ohms = stepped_values(cards);
  CHECK(std::set(ohms.begin(), ohms.end()).size() == 200);
  CHECK(std::ranges::min(ohms) == Approx(905).margin(5));
  CHECK(std::ranges::max(ohms) == Approx(1095).margin(5));
  CHECK(stepped_values(cards) == ohms);
  CHECK(stepped_values(cards, {"--no-draws"}) == std::vector(200, 1e3));
}

TEST_CASE("a run that the netlist marks as nominal stays nominal") {
  const std::vector<double> ohms =
      stepped_values("R1 a 0 {if(run<0, 1k, 1k*(1+gauss(0.01)))}\n.step param run -1 1 1");
  REQUIRE(ohms.size() == 3);
  CHECK(ohms[0] == 1e3);
  CHECK(ohms[1] != 1e3);
  CHECK(ohms[2] != ohms[1]);
}

TEST_CASE("steps select subcircuits, which may have different parts") {
  const std::string cards =
      "R0 a b 1\nX1 b {pick}\n.subckt 1 p\nRa p 0 10\n.ends\n.subckt 2 p\nRb p 0 20\n.ends\n.step param pick "
      "list 1 2";
  CHECK(stepped_values(cards) == std::vector<double>{11, 21});
  check_failure(call_on("t\nI1 0 a AC 1\n" + cards, with(as_json, {"--step", "pick=3"})), 1,
                "no subcircuit of that name");
}

TEST_CASE("a saved run without the stop frequency can be continued") {
  const test::Scratch folder;
  const std::string netlist =
      folder.write("t.cir", "t\nI1 0 a AC 1\nR1 a 0 1k\n.tol R1 1%\n.output V(a)\n.ac dec 1 1 15");
  const std::string saved = folder / "run.tally";
  REQUIRE(call({"mc", netlist, "--freq", "1,10", "--samples", "512", "--save", saved}).code == 0);
  const Outcome outcome =
      call({"mc", netlist, "--merge", saved, "--first", "512", "--samples", "512", "--format", "json"});
  check_holds(outcome.err, "do not have the last frequency");
  CHECK(Json::parse(outcome.out).at("samples") == 1024);
}

}  // namespace symsens::cli
