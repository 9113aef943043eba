// Equivalent networks, matrices and separations, against the papers and against the circuits that they came
// from.

#include <fmt/core.h>

#include <regex>
#include <sstream>

#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"
#include "tests/oracle/polynomial.hpp"

namespace symsens::test {
namespace {

using Catch::Contains;
using oracle::expand;
using Cells = std::vector<std::vector<std::string>>;

Circuit circuit_of(const std::string& cards) { return Circuit::parse("title\n" + cards); }

std::string netlist_at(const Circuit& circuit, std::vector<std::string> terminals,
                       const Options& options = {}) {
  return reduce(circuit, options, {std::move(terminals), ReducedFormat::netlist});
}

/// Of a printed table, without the corner and the bar.
Cells cells_of(const std::string& text) {
  const std::regex cell(R"([^ |]+( [^ |]+)*)");
  std::istringstream lines(text);
  Cells cells;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('#')) continue;
    cells.emplace_back(std::sregex_token_iterator(line.begin(), line.end(), cell),
                       std::sregex_token_iterator());
  }
  return cells;
}

/// The printed separations as one expression.
std::string sum_of(const std::string& text) {
  return "0 " + std::regex_replace(text, std::regex("(#.*)?\n"), " ");
}

/// V(out) and its sensitivities must be the same, by name. A parameter that has gone must have had no effect.
void check_same_response(const Circuit& original, const Circuit& reduced, const std::string& output,
                         double hertz) {
  const Options options{.outputs = {output}, .engine = Engine::interpreter};
  const Kernel before = compile(original, options);
  const Kernel after = compile(reduced, options);
  const Point wanted = evaluate(before, hertz);
  const Point got = evaluate(after, hertz);
  double size = std::abs(wanted.value());
  double error = std::abs(got.value() - wanted.value());
  for (std::size_t p = 0; p < before.parameters().size(); ++p) {
    const std::string name = std::regex_replace(before.parameters()[p], std::regex("\\."), "_");
    const std::size_t q = std::ranges::find(after.parameters(), name) - after.parameters().begin();
    const Complex slope = q < after.parameters().size() ? got.derivative(q) : 0;
    size += std::abs(before.nominal()[p] * wanted.derivative(p));
    error += std::abs(before.nominal()[p] * (slope - wanted.derivative(p)));
  }
  CHECK(after.parameters().size() <= before.parameters().size());
  CHECK(error <= 1e-9 * size + 1e-14);
}

void check_reads_back(const std::string& inside, const std::vector<std::string>& terminals, Method method,
                      double hertz) {
  std::string outside = "Iout 0 " + terminals[0] + " AC 1m\n";
  for (std::size_t i = 0; i < terminals.size(); ++i) {
    outside += fmt::format("Rout{0} {1} 0 {0}.3k\nCout{0} {1} {2} 0.1u\n", i + 1, terminals[i], terminals[0]);
  }
  const std::string reduced = netlist_at(Circuit::parse(inside), terminals, {.method = method});
  INFO(inside << reduced.substr(0, 4000));
  check_same_response(Circuit::parse(inside + outside), Circuit::parse(reduced + outside),
                      "V(" + terminals.back() + ")", hertz);
}

}  // namespace

TEST_CASE("the star with a valve reduces to Percival's eq. 40") {
  const Method method = GENERATE(Method::extract, Method::eliminate);
  const std::string text = reduce(example("valve_star"), {.method = method}, {{"k", "a", "t"}});
  INFO(text);
  CHECK(expand(text, "Y_k_t") == expand("G1*G3/(G1 + G2 + G3)"));
  CHECK(expand(text, "Y_a_t") == expand("G2*G3/(G1 + G2 + G3)"));
  CHECK(expand(text, "Y_k_a") == expand("G2*(G1 + Gm)/(G1 + G2 + G3)"));
  CHECK(expand(text, "T_k_a_k_t") == expand("G3*Gm/(G1 + G2 + G3)"));
}

TEST_CASE("a divider has its Norton equivalent, and a passive network no transadmittance") {
  const Circuit divider = circuit_of("V1 in 0 AC 2\nR1 in out\nR2 out 0\n");
  CHECK(expand(reduce(divider, {}, {{"out"}}), "Y_out_0") == expand("1/R1 + 1/R2"));
  CHECK(expand(reduce(divider, {}, {{"out"}}), "J_out") == expand("2/R1"));
  CHECK(expand(reduce(divider, {.input = "V1"}, {{"out", "0"}}), "J_out") == expand("1/R1"));
  const std::string tee = reduce(circuit_of("G1 a m\nG2 b m\nC3 m 0\n"), {}, {{"a", "b"}});
  CHECK_THAT(tee, !Contains("T_") && !Contains("J_"));
  CHECK(expand(tee, "Y_a_0") == expand("G1*s*C3/(G1 + G2 + s*C3)"));
  CHECK(expand(tee, "Y_a_0").numerator.is_cancellation_free());
}

TEST_CASE("terminals that have no admittance matrix, or are misnamed, are refused") {
  const Circuit star = example("star");
  CHECK_THROWS_WITH(reduce(star, {}, {{"1"}}), Contains("no admittance matrix") && Contains("V1"));
  CHECK_THROWS_WITH(reduce(star, {}, {{"2", "2"}}), Contains("listed twice"));
  CHECK_THROWS_WITH(reduce(star, {}, {{"nowhere"}}), Contains("no node named 'nowhere'"));
  CHECK_THROWS_WITH(reduce(example("valve_star"), {}, {{"k"}}), Contains("two terminals"));
}

TEST_CASE("reduced random circuits respond to a load as the originals do") {
  const Method method = GENERATE(Method::extract, Method::eliminate);
  int checked = 0;
  for (std::uint32_t seed = 0; seed < 150; ++seed) {
    oracle::Design design =
        random_design(seed, seed % 4 == 0 ? oracle::Mix::passive : oracle::Mix::everything);
    std::vector<std::string> terminals;
    for (int node = 1; node <= std::min(design.nodes, 1 + static_cast<int>(seed % 3)); ++node)
      terminals.push_back(std::to_string(node));
    const std::string inside = design.netlist();
    // The oracle says whether there is an admittance matrix: the terminals can be shorted.
    for (const std::string& terminal : terminals)
      design.elements.push_back({oracle::Kind::voltage_source, {std::stoi(terminal), 0}});
    if (!solve_exactly(design, 700, 0).is_nonsingular) continue;
    INFO("seed " << seed);
    check_reads_back(inside, terminals, method, 100.0 * (1 + seed % 37));
    ++checked;
  }
  CHECK(checked > 40);
}

TEST_CASE("a netlist carries phases, paths, odd names and conditions") {
  check_reads_back(
      "title\n.param t1=2k p=30\n.subckt cell x y\nR1 x m 1k\nC1 m y 1u\n.ends\nXa unit n+ cell\n"
      "R2 n+ k {max(t1,1k)}\nV1 k 0 AC 2 {p}\nE1 e 0 n+ 0 Laplace={exp(-s*1u)/(1+s*1m)}\nR3 e unit 3k\n",
      {"unit", "n+"}, GENERATE(Method::extract, Method::eliminate), 300);
}

TEST_CASE("a netlist holds at 0 Hz, where an inductor's admittance does not exist") {
  check_reads_back("title\nL1 a m 1m\nR1 m b 50\nL2 b 0 2m\nC1 m 0 1u\n", {"b", "a"},
                   GENERATE(Method::extract, Method::eliminate), 0);
}

TEST_CASE("a netlist is eliminated where determinants would leave a double's range") {
  std::string ladder = "title\n";
  for (int i = 0; i < 120; ++i) ladder += fmt::format("G{0} n{0} n{1} 1m\nC{0} n{1} 0 1p\n", i, i + 1);
  check_reads_back(ladder, {"n0", "n120"}, Method::automatic, 1e3);
  CHECK_THROWS_WITH(netlist_at(Circuit::parse(ladder), {"n0"}, {.method = Method::extract}),
                    Contains("--method eliminate"));
}

TEST_CASE("fixed parameters leave no parameters behind in a netlist") {
  const Options only_g1{.variables = std::vector<std::string>{"G1"}};
  CHECK(Circuit::parse(netlist_at(example("valve_star"), {"k", "a", "t"}, only_g1)).parameters().size() == 1);
  const Options none{.variables = std::vector<std::string>{}};
  CHECK(Circuit::parse(netlist_at(example("valve_star"), {"k", "a", "t"}, none)).parameters().empty());
}

TEST_CASE("Laplace= gives a gain that depends on s, and nothing else may") {
  const std::string stage = ".param tau=1m pole={1+s*tau}\nV1 in 0 AC 1\nE1 out 0 in 0 Laplace=2/pole\n";
  const Point point = evaluate(compile_text(stage), 200);
  const Complex pole = 1.0 + s_at(200) * 1e-3;
  CHECK(relative_error(point.value(), 2.0 / pole) < 1e-14);
  CHECK(relative_error(point.derivative(0), -2.0 * s_at(200) / pole / pole) < 1e-14);
  CHECK(relative_error(evaluate(compile_text("I1 0 out AC 1\nG1 out 0 Laplace={sqrt(s)}\n"), 5).value(),
                       1.0 / std::sqrt(s_at(5))) < 1e-14);
  CHECK_THAT(refusal(stage + "R1 out 0 {pole}\n"), Contains("cannot depend on the frequency"));
  CHECK_THAT(refusal("R1 out 0 {pole}\n" + stage), Contains("cannot depend on the frequency"));
  CHECK_THAT(refusal(stage + "G1 out 0 Laplace={floor(pole)}\n"), Contains("needs a real value"));
  CHECK_THAT(refusal(stage + "G1 out 0 Laplace={s ? 1 : 2}\n"), Contains("needs a real value"));
  CHECK_THAT(refusal(".param s=2\n" + stage), Contains("rename the parameter"));
  CHECK_THAT(refusal(".param s=2\nG1 out 0 Laplace={s}\n"), Contains("rename the parameter"));
}

TEST_CASE("the H-matrix of the valve bridge is Percival's eq. 15") {
  CHECK(cells_of(explain(example("valve_bridge"), {}, View::h_matrix)) ==
        Cells{{"V(0)", "V(b)", "V(c)", "V(d)", "right side"},
              {"0", "G1 + G2 + G6 + Gm", "-G6", "-G2", "-G1 - Gm", "-0.001"},
              {"b", "-G6", "G3 + G4 + G6", "-G3", "-G4", "0.001"},
              {"c", "-G2 - Gm", "-G3", "G2 + G3 + G5", "-G5 + Gm", "0"},
              {"d", "-G1", "-G4", "-G5", "G1 + G4 + G5", "0"}});
}

TEST_CASE("an H-matrix keeps floating nodes, and is bordered by what has no admittance") {
  CHECK(cells_of(explain(circuit_of("V1 a b AC 1\nR1 a b\n"), {}, View::h_matrix)) ==
        Cells{{"V(0)", "V(a)", "V(b)", "I(V1)", "right side"},
              {"0", "0", "0", "0", "0", "0"},
              {"a", "0", "1/R1", "-1/R1", "1", "0"},
              {"b", "0", "-1/R1", "1/R1", "-1", "0"},
              {"law(V1)", "0", "1", "-1", "0", "1"}});
}

TEST_CASE("the nullor network has Nenov's matrix of eq. 30 and his separations of eq. 33") {
  CHECK(cells_of(explain(example("nenov"), {}, View::reduced)) ==
        Cells{{"V(1)", "V(2)=V(3)", "V(4)", "V(5)", "right side"},
              {"1", "G1", "-G1", "0", "0", "0.001"},
              {"2", "-G1", "G1 + G2", "0", "-G2", "0"},
              {"3+4", "0", "s*C3", "G5", "0", "0"},
              {"6", "0", "-s*C3", "0", "-s*C4", "0"}});
  const std::string text = explain(example("nenov"), {}, View::separations);
  CHECK_THAT(text,
             Contains("+ G1 * (G1 + G2) * G5 * (-s*C4)\n") && Contains("- (-G1) * (-G1) * G5 * (-s*C4)\n"));
  CHECK_THAT(text, Contains("3 separations, 4 terms: 2 cancel and 2 remain"));
  CHECK(expand(sum_of(text)) == expand("-G1*G2*G5*s*(C3 + C4)"));
}

TEST_CASE("the separations of STAR have the 28 terms that Filaretov counts") {
  CHECK_THAT(explain(example("star")), Contains("28 terms: 12 cancel and 16 remain"));
}

TEST_CASE("mirrors merge with a sign, and a graph's labels are escaped") {
  const Circuit mirrored = circuit_of("X1 a b vmirror\nX2 b c\\&d cmirror\nG1 a 0\nG2 b 0\nG3 c\\&d 0\n");
  CHECK_THAT(explain(mirrored, {}, View::reduced), Contains("V(a)=-V(b)") && Contains("b-c\\&d"));
  CHECK_THAT(explain(mirrored, {}, View::graph),
             Contains("V(c\\\\&amp;d)") && Contains("x1 -> y1 [label=\"G1\"]"));
}

TEST_CASE("separations of random circuits sum to the extracted determinant") {
  int checked = 0;
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    const oracle::Design design = random_design(seed, oracle::Mix::everything, 5);
    INFO("seed " << seed << "\n" << design.netlist());
    if (!solve_exactly(design, 50, 0).is_nonsingular) continue;
    // It throws if the two differ.
    CHECK_THAT(explain(Circuit::parse(design.netlist()), {}, View::separations), Contains("Checked"));
    ++checked;
  }
  CHECK(checked > 100);
}

TEST_CASE("separations that are too many, or of a singular circuit, are refused but for an overview") {
  CHECK_THROWS_WITH(explain(example("mesh16"), {}, View::separations), Contains("10000 separations"));
  CHECK_THROWS_WITH(explain(example("ua741"), {}, View::separations), Contains("10000 separations"));
  CHECK_THAT(explain(example("mesh4")), Contains("too many"));
  const Circuit loop = circuit_of("V1 a 0\nV2 a 0\nR1 a 0\n");
  CHECK_THROWS_WITH(explain(loop, {}, View::separations), Contains("singular"));
  CHECK_THAT(explain(loop), Contains("law(V2)") && Contains("singular"));
}

}  // namespace symsens::test
