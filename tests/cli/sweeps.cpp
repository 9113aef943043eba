// Steps, spreadsheets, and the commands for tolerances.

#include <fmt/core.h>
#include <numbers>

#include "cli/io/spelling.hpp"
#include "tests/cli/call.hpp"

namespace symsens::cli {
namespace {

using Rows = std::vector<std::vector<double>>;

constexpr const char* two_resistors =
    "Divider\nV1 in 0 AC 1\nR1 in out 1k\nR2 out 0 1k\n.output V(out)\n.ac lin 1 1 1\n";

Rows rows_of(const Outcome& outcome) {
  INFO(outcome.err);
  REQUIRE(outcome.code == 0);
  std::istringstream lines(outcome.out.substr(outcome.out.find('\n') + 1));
  Rows rows;
  for (std::string line; std::getline(lines, line);) rows.push_back(Json::parse('[' + line + ']'));
  return rows;
}

Outcome with_sheet(const std::string& bytes) {
  const test::Scratch folder;
  return call_on(two_resistors, {"eval", "--order", "0", "--format", "csv", "--sets",
                                 folder.write("sets.csv", bytes).string()});
}

TEST_CASE("steps nest, with the last one fastest, and derivatives follow them") {
  // The second list is long enough for a call of the kernel for each set.
  const std::string frequencies = GENERATE("100,1k", "lin:100:1:5k");
  const std::string netlist = low_pass + std::string("\n.step R1 list 1k 2k");
  const Outcome outcome = call_on(netlist, {"eval", "--step", "c1=1n,lin:2:3n:2n", "--wrt", "R1", "--measure",
                                            "relative", "--freq", frequencies, "--format", "csv"});
  check_holds(outcome.out,
              "R1,C1,frequency,re V(out),im V(out),re relative V(out) by R1,im relative V(out) by R1\n");
  const Rows rows = rows_of(outcome);
  REQUIRE(rows.size() % 6 == 0);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::size_t set = 6 * i / rows.size();
    CHECK(rows[i][0] == (set < 3 ? 1e3 : 2e3));
    CHECK(rows[i][1] == std::array{1e-9, 3e-9, 2e-9}[set % 3]);
    const std::complex<double> x(0, 2 * std::numbers::pi * rows[i][0] * rows[i][1] * rows[i][2]);
    check_pair({rows[i][3], rows[i][4]}, 1.0 / (1.0 + x));
    CHECK(std::abs(std::complex(rows[i][5], rows[i][6]) + x / (1.0 + x)) < 1e-14);
  }
}

TEST_CASE("a long sweep of a large circuit runs as a grid, and keeps the order of its points") {
  // The chain of resistors has 1 kilohm in all.
  std::string netlist = "Chain\nV1 n0 0 AC 1\nC1 n500 0 1u\nI1 0 n500 AC 0\n.output V(n500)\n";
  for (int k = 0; k < 500; ++k) netlist += fmt::format("R{} n{} n{} 2\n", k, k, k + 1);
  const Outcome outcome =
      call_on(netlist, {"eval", "--step", "R7=lin:20:2:900", "--step", "C1=lin:30:1n:1u", "--wrt", "C1",
                        "--measure", "relative", "--freq", "lin:70:0:5k", "--format", "csv", "-v"});
  check_holds(outcome.err, "once for each frequency");
  check_holds(outcome.err, "points: 42000, of which 0 recomputed and 0 singular");
  const Rows rows = rows_of(outcome);
  REQUIRE(rows.size() == 42000);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::vector<double>& row = rows[i];
    REQUIRE(row[2] == Approx(static_cast<double>(i % 70) * 5e3 / 69));
    const std::complex<double> x(0, 2 * std::numbers::pi * (998 + row[0]) * row[1] * row[2]);
    REQUIRE(std::abs(std::complex(row[3], row[4]) * (1.0 + x) - 1.0) < 1e-10);
    REQUIRE(std::abs(std::complex(row[5], row[6]) + x / (1.0 + x)) < 1e-10);
  }
}

TEST_CASE("a table gives a small sensitivity its digits, or marks it") {
  // The sensitivity to R3 is 500 / (500 + 1e18), and that to R1 and R2 is one half.
  const std::string netlist = two_resistors + std::string("R3 out 0 1e18\n");
  const Outcome few = call_on(netlist, {"eval"});
  check_holds(few.out, " 5.000e-16  5.000e-16");
  CHECK(few.out.find_first_of("~N") == std::string::npos);
  const Arguments long_sweep{"eval", "--freq", "lin:6000:1:2", "--measure", "relative"};
  const Outcome many = call_on(netlist, long_sweep);
  CHECK(std::ranges::count(many.out, '~') == 4);
  check_holds(many.out, "--precise computes them");
  const Outcome asked = call_on(netlist, {"eval", "--freq", "lin:6000:1:2", "--precise"});
  check_holds(asked.out, " 5.000e-16  5.000e-16");
  CHECK(asked.out.find('~') == std::string::npos);
}

TEST_CASE("Monte Carlo gives the same bits with AVX2 as with the widest vectors") {
  const Arguments run{"mc", "--tol", "R*=5%,C*=5%:gauss", "--samples", "1500", "--format", "json"};
  Arguments narrow = run;
  narrow.insert(narrow.end(), {"--vector-bits", "256"});
  const Outcome widest = call_on(low_pass, run);
  REQUIRE(widest.code == 0);
  CHECK(Json::parse(call_on(low_pass, narrow).out)["outputs"] == Json::parse(widest.out)["outputs"]);
  check_failure(call_on(low_pass, {"eval", "--vector-bits", "8"}), 2, "128|256|512");
}

TEST_CASE("a flag's value that is unlikely to be meant gets a warning") {
  for (const Arguments& flags : {Arguments{"eval", "--step", "R1=1k,1M"},
                                 {"eval", "--set=R1=1M"},
                                 {"eval", "--freq", "dec:1:1m:1MHz"}})
    check_holds(call_on(two_resistors, flags).err, "M is milli");
  CHECK(call_on(two_resistors, {"eval", "--step", "R1=1m,1Meg"}).err.empty());
  const std::string inductors = two_resistors + std::string("L1 out 0 1\nL2 out 0 2\nK1 L1 L2 1");
  check_holds(call_on(inductors, {"eval", "--step", "K1=0.9,1.1"}).err,
              "K1=1.1 is a coupling coefficient beyond 1");
  CHECK(call_on(inductors, {"report", "--samples", "10"}).err.find("coupling") == std::string::npos);
}

TEST_CASE("JSON has the nominal circuit and then each step, and a table has a part for each") {
  const std::string netlist = two_resistors + std::string(".step R2 list 3k 4k");
  const Json all = Json::parse(call_on(netlist, {"eval", "--wrt", "R1", "--format", "json"}).out);
  CHECK(all["parameters"] == Json{"R1"});
  CHECK(all["stepped"] == Json{"R2"});
  check_pair(all["outputs"][0]["value"][0], 0.5);
  CHECK(all["steps"][1]["values"][0] == 4e3);
  CHECK(all["steps"][1]["outputs"][0]["jacobian"][0].size() == 1);
  check_pair(all["steps"][1]["outputs"][0]["jacobian"][0][0], -4e3 / 25e6);
  check_holds(call_on(netlist, {"eval"}).out, "Step 2 of 2: R2=4000\n");
  for (const Arguments& flags : {Arguments{"eval", "--no-step"}, {"eval", "--set", "r2=1k"}})
    CHECK(call_on(netlist, flags).out == call_on(two_resistors, {"eval"}).out);
  check_holds(call_on(netlist, {"formula"}).err,
              "t.cir:7:1: note: this command uses the nominal value of 'R2'");
  check_holds(call_on(two_resistors + std::string(".step param run 1 9 1"), {"eval"}).err,
              "its .step card is ignored");
  check_failure(call_on(two_resistors, {"eval", "--step", "R3=1"}), 1, "no parameter named 'R3'");
  check_failure(call_on(two_resistors, {"eval", "--step", "R1=1", "--step", "r1=2"}), 1, "stepped twice");
  check_failure(call_on(two_resistors, {"eval", "--step", "R1=dec:5:0:1"}), 2, "must start above 0");
  check_holds(call_on(two_resistors, {"eval", "--step", "R2=-1k,1k"}).err, "singular at 1 Hz (R2=-1000)");
}

TEST_CASE("a step that moves a constant or the bias gives what --set gives") {
  const Arguments csv{"eval", "--order", "0", "--format", "csv", "--freq", "1"};
  const auto with = [&](const std::string& netlist, Arguments more) {
    more.insert(more.begin(), csv.begin(), csv.end());
    return rows_of(call_on(netlist + "\n.output V(a)", more));
  };
  const Rows warm = with("T\n.param k=1m\nI1 0 a AC 1\nR1 a b 1k tc1={k}\nR2 b 0 {x*k}",
                         {"--step", "x=0,1k", "--step", "temp=lin:2:-73:127", "--step", "k=2m"});
  CHECK(warm.at(0).at(4) == Approx(800));
  CHECK(warm.at(3).at(4) == Approx(1202));
  const std::string diode = "D\nV1 in 0 DC 5 AC 1\nR1 in a 1k\nD1 a 0 d\n.model d d";
  const double moved = with(diode, {"--set", "R1=10k"})[0][1];
  CHECK(with(diode, {"--step", "R1=1k,10k"})[1][2] == Approx(moved).epsilon(1e-12));
  CHECK(with(diode, {"--step", "R1=1k,10k", "--hold-bias"})[1][2] < moved / 5);
}

TEST_CASE("sources and settings are stepped by cards, flags and sheets") {
  // The capacitance is cjo / sqrt(1 + V / vj), and the current through it is 2 pi f C.
  const std::string varactor =
      "Varactor\nVt a 0 DC 1 AC 1\nD1 0 a d\n.model d d(cjo=1n vj=1)\n.output I(Vt)\n.ac list 1meg\n";
  const auto farads = [&](const std::string& cards, Arguments flags) {
    flags.insert(flags.begin(), {"eval", "--order", "0", "--format", "csv"});
    return -rows_of(call_on(varactor + cards, flags)).back().back() / (2e6 * std::numbers::pi);
  };
  const test::Scratch folder;
  CHECK(farads(".step Vt 0 3 1", {}) == Approx(0.5e-9).epsilon(1e-6));
  CHECK(farads(".step Vt 0 3 1", {"--step", "vt=8"}) == Approx(1e-9 / 3).epsilon(1e-6));
  CHECK(farads(".step d d(cjo) list 1n 4n", {"--step", "Vt.dc=3"}) == Approx(2e-9).epsilon(1e-6));
  CHECK(farads("", {"--sets", folder.write("s.csv", "Vt.dc;D1.cjo\n15;8n\n").string()}) ==
        Approx(2e-9).epsilon(1e-6));
  // A series resistance of zero has no inner node, so each of these steps is read again.
  CHECK(farads("", {"--set", "Vt.dc=3", "--step", "d.rs=0,318.30988618"}) == Approx(0.25e-9).epsilon(1e-6));
  CHECK(farads("", {"--set", "Vt.dc=3,d.rs=100", "--step", "d.rs=100,0"}) == Approx(0.5e-9).epsilon(1e-6));
  check_holds(call_on(varactor, {"eval", "--step", "D1.area=1,-1"}).err, "must be above 0");
  check_holds(call_on(varactor, {"eval", "--step", "d.cj00=1,2"}).err, "no parameter named 'd.cj00'");
}

TEST_CASE("an element that vanishes in a step keeps its derivative") {
  const Rows rows = rows_of(call_on(
      "D\nV1 a 0 DC -1 AC 1\nD1 a 0 d\n.model d d(cjo=1n)\n.output I(V1)",
      {"eval", "--freq", "1", "--wrt", "D1.cd", "--hold-bias", "--step", "d.cjo=0", "--format", "csv"}));
  CHECK(rows.at(0).at(3) == 0);
  CHECK(rows.at(0).at(5) == Approx(-2 * std::numbers::pi));
}

TEST_CASE("in a step of the temperature, a derivative refers to the element's value at that temperature") {
  const Rows rows = rows_of(call_on("T\nI1 0 a AC 1\nR1 a 0 {1k*(1+temp/100)}\n.output V(a)",
                                    {"eval", "--freq", "1", "--step", "temp=100", "--format", "csv"}));
  CHECK(rows.at(0) == std::vector<double>{100, 1, 2000, 0, 1, 0});
}

TEST_CASE("a step without an operating point is named, and the other steps have results") {
  const Outcome outcome =
      call_on("Square law\nV1 in 0 DC 6 AC 1\nR1 in a 1k\nB1 a 0 I=1m*V(a)^2\n.output V(a)",
              {"eval", "--freq", "1", "--step", "V1=-1,6", "--order", "0", "--format",
               GENERATE("csv", "json", "table")});
  CHECK(outcome.code == 0);
  check_holds(outcome.err, "no operating point");
  check_holds(outcome.err, "V1.dc=-1");
  check_holds(outcome.out, "0.2");
}

TEST_CASE("results that hold the operating point say so") {
  const std::string diode = "Diode\nV1 in 0 DC 5 AC 1\nR1 in a 1k\nD1 a 0 d\n.model d d\n.output V(a)";
  for (const char* command : {"formula", "linearize"})
    check_holds(call_on(diode, {command}).err, "small-signal circuit");
  check_holds(call_on(diode, {"linearize"}).out, "* The small-signal circuit");
  check_holds(call_on(diode, {"formula", "--wrt", "d.is"}).err, "only through the operating point");
  CHECK(call_on(diode, {"eval", "--freq", "1"}).err.empty());
}

TEST_CASE("a sweep too long for one window has the same numbers in JSON and CSV") {
  const auto in = [](const std::string& format) {
    const std::string ladder = SYMSENS_EXAMPLES "/ladder100.cir";
    return call({"eval", ladder, "--wrt", "R1", "--out", "V(*)", "--freq", "lin:2700:0:1k", "--format",
                 format})
        .out;
  };
  const std::string json = in("json");
  const std::string csv = in("csv");
  const std::size_t end = json.rfind("]]]");
  const std::string last = json.substr(json.rfind(' ', end) + 1, end - json.rfind(' ', end) - 1);
  CHECK(std::stod(last) == std::stod(csv.substr(csv.rfind(',') + 1)));
  CHECK(std::stod(last) != 0);
}

TEST_CASE("a sheet reads the same however a spreadsheet saved it") {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("R1\tR2\r\n1500\t2200,5\r\n1e6\t0,5\r\n")) wide += {c, '\0'};
  const Rows expected = rows_of(with_sheet("R1,R2\n1500,2200.5\n1e6,0.5"));
  CHECK(expected == Rows{{1500, 2200.5, 1, 2200.5 / 3700.5, 0}, {1e6, 0.5, 1, expected[1][3], 0}});
  const std::string sheet =
      GENERATE_COPY(as<std::string>(), wide, "\xEF\xBB\xBFr1;r2\r\n1,5k;2200,5\r\n1meg;500m\r\n",
                    "sep=;\nR1\nLot 7, of 2026;;\n;;\nnote;R1;R2;\n\"a;\nb\";1.500;2.200,5;\n;;\n# left "
                    "out;1;2\n;1.000.000;5,0E-01\n\n",
                    ",\"R1\", \"R2\"\n0,\"1,500\",\"2,200.5\"\n1, 1 M\xCE\xA9 ,0R5\n",
                    "R1|R2\n1k5|2 200,5 Ohm\n'1'000'000|500000\xB5\n");
  CHECK(rows_of(with_sheet(sheet)) == expected);
  CHECK(rows_of(with_sheet("R1\n4,7\n2F\n")).at(0).at(0) == 4.7);
  CHECK(rows_of(with_sheet("R1\n4,7\n2F\n")).at(1).at(0) == 2);
}

TEST_CASE("a sheet that could be misread is refused, with its place") {
  check_failure(with_sheet("R1;R2\n4.700;1\n"), 1, "sets.csv:2:1: error: '4.700' may have a decimal mark");
  check_failure(with_sheet("R1,R2\n1,5,2,5\n"), 1, "sets.csv:2:5: error: this cell has no name");
  check_failure(with_sheet("R1,R2\n1,\n"), 1, "no value for 'R2'");
  check_failure(with_sheet("R1,R22\n1,2\n"), 1, "did you mean 'R2'");
  check_failure(with_sheet("R1,R2\n1,2\n#N/A,3\n"), 1, "sets.csv:3:1");
  check_failure(with_sheet("R1,lot,weight\n1,A7,2\n"), 1, "no parameter named 'weight'");
  check_failure(with_sheet("R1,r1\n1,2\n"), 1, "two columns");
  check_failure(with_sheet("R1,R2\n"), 1, "no values below");
  check_failure(with_sheet("1,2\n"), 1, "no row names a parameter");
  check_failure(with_sheet("R1,R2\n1,2\nR1,R2\n3,4\n"), 1, "sets.csv:3:1");
  for (const std::string cell : {"5%", "#DIV/0!", "1.2.3", "12 34", "1e", "3 Mar", "1e999", "-", "1-2"})
    check_failure(with_sheet("R1;R2\n1;" + cell + '\n'), 1, "sets.csv:2:3: error: expected a number");
}

TEST_CASE("a name stays text in a spreadsheet") {
  CHECK(csv_text("R1") == "R1");
  CHECK(csv_text("V(a,\"b)") == "\"V(a,\"\"b)\"");
  for (const std::string name : {"=1+1", "@x", "-x", "+x", "1e5", "Mar1", "true"})
    CHECK(csv_text(name) == '\'' + name);
}

TEST_CASE("failing samples and worst corners replay in eval") {
  const test::Scratch folder;
  const std::string netlist = folder.write(
      "t.cir",
      "T\n.param x=1k\nI1 0 a AC 1\nR1 a b {mc(x,0.1)}\nR2 b 0 1k\n.tol R2 1%\n.output V(a)\n.ac lin 1 1 1");
  const std::string sets = folder / "sets.csv";
  const auto replay = [&] {
    return rows_of(call({"eval", netlist, "--sets", sets, "--order", "0", "--format", "csv"}));
  };
  const Json run = Json::parse(call({"mc", netlist, "--samples", "2k", "--limit", "mag < 2080", "--failures",
                                     sets, "--format", "json"})
                                   .out);
  const Rows failures = replay();
  CHECK(failures.size() == 2000 - run["yield"]["passed"].get<std::size_t>());
  CHECK(std::ranges::min(failures, {}, [](const auto& row) { return row[3]; })[3] > 2080);
  CHECK(std::ranges::max(failures, {}, [](const auto& row) { return row[3]; })[3] ==
        run["outputs"][0]["magnitude"]["max"][0]);
  const Json bounds =
      Json::parse(call({"tolerance", netlist, "--of", "mag", "--corners", sets, "--format", "json"}).out);
  CHECK(bounds["outputs"][0]["exact_low"][0] == Approx(1890));
  CHECK(replay().at(1).at(3) == Approx(2110));
  check_failure(call({"eval", netlist, "--sets", sets, "-o", sets}), 2, "would replace");
}

TEST_CASE("mc gives the same bytes on any number of threads, and from saved pieces") {
  const test::Scratch folder;
  const auto mc = [&](Arguments more) {
    more.insert(more.begin(), {"mc", "--tol", "R1=1%,C1=5%:gauss", "--seed", "3", "--limit", "db > -3.1 @ 1k",
                               "--format", "json"});
    return call_on(low_pass, more);
  };
  const std::string whole = mc({"--samples", "4096", "--threads", "1"}).out;
  CHECK(Json::parse(whole)["outputs"][0]["magnitude"]["mean"][1] == Approx(std::sqrt(0.5)).epsilon(1e-3));
  CHECK(mc({"--samples", "4096", "--threads", "2"}).out == whole);
  const std::string saved = folder / "run.tally";
  mc({"--samples", "1024", "--save", saved});
  check_failure(mc({"--samples", "1024", "--merge", saved}), 1, "--first 1024");
  CHECK(mc({"--first", "1024", "--samples", "3072", "--merge", saved, "--save", saved}).out == whole);
  CHECK(mc({"--merge", saved}).out == whole);
  check_failure(mc({"--merge", saved, "--set", "R1=2k"}), 1, "run.tally:1:1: error: the runs differ");
  check_failure(mc({"--samples", "1M"}), 2, "whole number");
  check_failure(mc({"--save", saved, "--failures", saved}), 2, "would replace");
  check_holds(mc({"--limit", "db > 0"}).err, "the nominal circuit itself fails 'db(V(out)) > 0'");
}

}  // namespace
}  // namespace symsens::cli
