// Parameter extraction: signs, terms, the search for a join order, and rescaling.

#include <fmt/core.h>

#include "passes/assemble/assemble.hpp"
#include "passes/derivatives/hoang.hpp"
#include "passes/extract/partition.hpp"
#include "passes/simplify/count_terms.hpp"
#include "tests/harness/catch.hpp"
#include "tests/passes/circuit_problem.hpp"

namespace symsens::passes {
namespace {

/// A conductance between each pair of nodes, ground included.
std::string complete_graph(int nodes) {
  std::string cards = "I1 0 1 AC 1\n.output V(1)\n";
  for (int a = 0; a < nodes; ++a) {
    for (int b = 0; b < a; ++b) cards += fmt::format("G{0}_{1} {0} {1} {0} {1} 1\n", a, b);
  }
  return cards;
}

struct Extraction {
  explicit Extraction(const std::string& cards, const ExtractionOptions& options = {})
      : problem(testing::problem_of(cards)),
        graph(problem.network.graph),
        fractions(extract_outputs(graph, assemble(problem.network, problem.ports), problem.domain, options)) {
  }

  Fraction fraction() const { return testing::required(fractions).front(); }

  Problem problem;
  ir::Graph graph;
  std::optional<std::vector<Fraction>> fractions;
};

}  // namespace

TEST_CASE("products of edges anticommute, vanish on a loop and double on a mirrored one") {
  const auto coefficient = [](std::initializer_list<std::array<ir::End, 2>> edges) {
    EdgeProduct product;
    for (const auto& [a, b] : edges) product.multiply(a, b);
    return product.coefficient();
  };
  const std::array first{ir::End{1, 1}, ir::End{0, -1}};
  const std::array second{ir::End{2, 1}, ir::End{0, -1}};
  const std::array between{ir::End{2, 1}, ir::End{1, -1}};
  CHECK(coefficient({first, second}) == 1);
  CHECK(coefficient({second, first}) == -1);
  CHECK(coefficient({first, between}) == 1);
  CHECK(coefficient({first, second, between}) == 0);
  CHECK(coefficient({{ir::End{1, 1}, ir::End{2, 1}}, between}) == 2);
}

TEST_CASE("the determinant has one term for each spanning tree, and none cancels") {
  // By Cayley's formula, a complete graph on n nodes has n^(n - 2) spanning trees.
  const int nodes = GENERATE(3, 4, 5, 6);
  const double trees = std::pow(nodes, nodes - 2);
  const Extraction extraction(complete_graph(nodes));
  const ir::Expr determinant = extraction.fraction().denominator;
  CHECK(count_terms(extraction.graph, determinant, extraction.problem.variables) == trees);
  CHECK(std::abs(ir::evaluate(extraction.graph, determinant, extraction.problem.domain.values)) == trees);
}

TEST_CASE("extraction gives up on a circuit that is too wide, or above its limit of steps") {
  CHECK_FALSE(Extraction(complete_graph(16)).fractions);
  CHECK_FALSE(Extraction(complete_graph(6), {.max_steps = 5}).fractions);
}

TEST_CASE("a limit that an extraction can meet does not stop it") {
  const Extraction unlimited(complete_graph(6));
  const ir::Expr determinant = unlimited.fraction().denominator;
  const std::size_t steps =
      count_operations(unlimited.graph, std::array{unlimited.fraction().numerator, determinant}).total();
  const Extraction limited(complete_graph(6), {.max_steps = steps * 5 / 4});
  REQUIRE(limited.fractions);
  // Cayley's formula.
  CHECK(count_terms(limited.graph, limited.fraction().denominator, limited.problem.variables) ==
        6 * 6 * 6 * 6);
}

TEST_CASE("rescaling keeps a determinant of 1e-900 within the range of a double") {
  constexpr int sections = 100;
  std::string cards = "V1 n0 0 AC 1\n.output V(n1)\n";
  for (int i = 1; i <= sections; ++i) cards += fmt::format("C{0} n{1} n{0} 1n\n", i, i - 1);
  const Extraction extraction(cards + fmt::format("C0 n{} 0 1n\n", sections),
                              {.headroom = double_error_limits.headroom});
  const auto [numerator, denominator] = extraction.fraction();
  const auto values = ir::evaluate(extraction.graph, std::array{numerator, denominator},
                                   extraction.problem.domain.values, {0, 1});
  testing::check_close(std::array{values[0] / values[1]},
                       std::array{testing::Complex(sections / (sections + 1.0))});
}

TEST_CASE("the error estimate of an extraction flags a point next to a pole") {
  const Problem problem = testing::problem_of(testing::lossless_tank);
  const ir::Program program =
      testing::required(hoang_program(problem, assemble(problem.network, problem.ports), {}));
  CHECK(testing::error_estimate_at(program, problem.domain.values, {0, 1.5}) < 1e-3);
  CHECK(testing::error_estimate_at(program, problem.domain.values, {0, 1 + 1e-12}) > 1);
}

TEST_CASE("the search finds short sequences") {
  const auto [name, max_operations] =
      GENERATE(table<std::string, std::size_t>({{"star", 23}, {"ladder100", 502}, {"ua741", 2600}}));
  ir::Network network = frontend::read_file(SYMSENS_EXAMPLES "/" + name + ".cir").network;
  const ir::System system = assemble(network, {.outputs = network.outputs});
  const TuningDomain domain{std::vector<double>(network.parameters.size(), 1)};
  const Fraction fraction = testing::required(extract_outputs(network.graph, system, domain, {})).front();
  CHECK(count_operations(network.graph, std::array{fraction.numerator, fraction.denominator}).total() <=
        max_operations);
}

}  // namespace symsens::passes
