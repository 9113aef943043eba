// The commands, on LTspice schematics.

#include <numbers>

#include "tests/cli/call.hpp"
#include "tests/frontend/drawing.hpp"

namespace symsens::cli {
namespace {

using test::directive;
using test::flag;
using test::part;
using test::resistor;

const std::string source =
    part("voltage -200 0 R0", "V1", {"Value AC 1"}) + flag(-200, 16, "in") + flag(-200, 96, "0");

Json value_of(const std::filesystem::path& file, const std::string& output, const std::string& hertz = "1") {
  const Outcome outcome = call({"eval", file, "--out", output, "--freq", hertz, "--format", "json"});
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  return Json::parse(outcome.out)["outputs"][0]["value"][0];
}

TEST_CASE("a part and a net have all the names that the sheet shows") {
  const test::Project project;
  const auto sheet = project.draw(source + resistor(0, "R1", "in", "out", "3k") +
                                  resistor(100, "Load", "out", "0") + flag(116, 16, "probe"));
  check_pair(value_of(sheet, "V(out)"), 0.25);
  check_pair(value_of(sheet, "V(probe)"), 0.25);
  check_pair(value_of(sheet, "I(Load)"), 0.25e-3);
  check_pair(value_of(sheet, "I(R§Load)"), 0.25e-3);
  check_failure(call({"formula", sheet, "--out", "V(out)", "--wrt", "Load"}), 1, "did you mean 'R§Load'?");
}

TEST_CASE("sources and controls have the names that the sheet shows") {
  const test::Project project;
  const auto sheet =
      project.draw(part("voltage 16 0 R0", "Signal", {"Value AC 1"}) + resistor(0, "R1", "a", "0", "50") +
                   part("h 116 0 R0", "H1", {"Value Signal 100"}) + resistor(100, "R2", "out", "0"));
  check_pair(value_of(sheet, "Zin(signal)"), 50);
  check_pair(value_of(sheet, "V(out)"), -2);
}

TEST_CASE("a coupling may use the names that the sheet shows") {
  const test::Project project;
  const auto sheet = project.draw(source + part("ind2 -216 0 R0", "Primary", {"Value 1"}) +
                                  part("ind2 0 0 R0", "Secondary", {"Value 9"}) +
                                  resistor(0, "R1", "out", "0") + directive("K1 Primary Secondary 1"));
  const Json value = value_of(sheet, "V(out)");
  CHECK(value.at(0).get<double>() == Approx(3));
}

TEST_CASE("a port may be grounded both inside and outside its block") {
  const test::Project project;
  project.write("half.asy", test::symbol({"a", "b", "GND"}));
  project.draw(resistor(0, "R1", "a", "b") + resistor(100, "R2", "b", "0") + flag(116, 96, "GND"),
               "half.asc");
  const auto sheet = project.draw(source + part("half 0 0 R0", "X1") + flag(0, 0, "in") + flag(16, 0, "out") +
                                  flag(32, 0, "0"));
  check_pair(value_of(sheet, "V(out)"), 0.5);
}

TEST_CASE("the written netlist has the response of the schematic") {
  const test::Project project;
  const auto sheet = project.draw(source + part("ind 0 0 R0", "L1", {"Value 1m"}) + flag(16, 16, "in") +
                                  flag(16, 96, "out") + resistor(100, "R1", "out", "0", "1"));
  REQUIRE(call({"netlist", sheet, "-o", project / "top.net"}).code == 0);
  // LTspice gives the inductor 1 milliohm.
  const std::complex<double> expected = 1.0 / std::complex<double>(1.001, 2 * std::numbers::pi * 0.1);
  check_pair(value_of(sheet, "V(out)", "100"), expected);
  check_pair(value_of(project / "top.net", "V(out)", "100"), expected);
  check_failure(call({"netlist", sheet, "-o", sheet}), 2, "would replace");
  check_failure(call({"netlist", project / "top.net"}), 1, "not an LTspice schematic");
}

TEST_CASE("a netlist is written even if the circuit cannot be analysed") {
  const Outcome outcome = call_on(test::sheet_header + part("mesfet 0 0 R0", "Z1"), {"netlist"});
  CHECK(outcome.code == 0);
  CHECK(outcome.out == "* t.cir\nZ1 NC_01 NC_02 NC_03 NMF\n.backanno\n.end\n");
}

}  // namespace
}  // namespace symsens::cli
