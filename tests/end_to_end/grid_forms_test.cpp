// Each form of a grid and its guard, without the fallback, against nodal analysis in exact arithmetic.

#include <algorithm>
#include <cmath>

#include "driver/grid/trial.hpp"
#include "passes/eliminate/eliminate.hpp"
#include "passes/grid/compensation.hpp"
#include "passes/grid/multilinear.hpp"
#include "passes/grid/polynomials.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

std::optional<driver::GridDerivation> derive_form(const passes::Problem& problem, GridForm form) {
  std::optional<passes::GridProgram> program;
  if (form == GridForm::polynomials) {
    program = passes::polynomial_program(problem, driver::assemble_system(problem),
                                         {.headroom = problem.error_limits.headroom});
  } else if (auto reduction = passes::reduce_to_variable_parts(
                 problem, driver::assemble_system(problem, passes::assembly_for_elimination(problem)),
                 form == GridForm::multilinear ? 7 : 48)) {
    program = form == GridForm::multilinear ? passes::multilinear_program(std::move(*reduction))
                                            : passes::compensation_program(problem, std::move(*reduction));
  }
  return program ? driver::lower_grid(problem, form, *program, support::host_vector_unit()) : std::nullopt;
}

Point point_of(const Layout& layout, std::span<const double> reals) {
  Point point;
  for (std::size_t o = 0; o < layout.outputs; ++o) {
    std::vector<Complex>& output = point.outputs.emplace_back();
    for (std::size_t r = layout.value(o); r < layout.value(o + 1); r += 2)
      output.emplace_back(reals[r], reals[r + 1]);
  }
  return point;
}

/// The design with only its first `count` parameters changed, each by a factor of up to 2^bits.
oracle::Design with_first_scattered(const oracle::Design& design, std::size_t count, int bits,
                                    std::mt19937& random) {
  oracle::Design moved = design;
  moved.scatter(bits, random);
  std::size_t seen = 0;
  for (std::size_t e = 0; e < design.elements.size(); ++e) {
    if (design.elements[e].has_parameter() && ++seen > count) moved.elements[e] = design.elements[e];
  }
  return moved;
}

/// How far the variables of each set are from their nominal values, at most.
constexpr std::array scatter_bits{1, 8, 30};

/// Calls `check(point, moved, hertz)` for each point that the guard trusts.
template <class Check>
void check_random_circuits(GridForm form, int order, std::size_t max_variables, const Check& check) {
  int points_per_set = 0;
  std::array<int, scatter_bits.size()> trusted{};
  for (std::uint32_t seed = 0; seed < (order == 0 ? 120 : 40); ++seed) {
    std::mt19937 random(seed);
    oracle::Design design =
        random_design(seed, seed % 4 == 0 ? oracle::Mix::passive : oracle::Mix::everything, 5);
    if (seed % 2 == 1) design.scatter(8, random);
    if (!solve_exactly(design, 50, 0).is_nonsingular) continue;
    const Circuit circuit = Circuit::parse(design.netlist());
    std::vector<std::string> names = support::transformed(circuit.parameters(), &Parameter::name);
    names.resize(std::min(names.size(), max_variables));
    const passes::Problem problem =
        driver::resolve(circuit.network(), {.variables = names, .order = order, .frequencies = {1, 1e5}},
                        driver::Symbols::refused);
    const std::optional<driver::GridDerivation> derivation = derive_form(problem, form);
    if (!derivation) continue;
    std::vector<oracle::Design> moved;
    std::vector<std::vector<double>> sets;
    for (const int bits : scatter_bits) {
      moved.push_back(with_first_scattered(design, names.size(), bits, random));
      sets.emplace_back(moved.back().parameters()).resize(names.size());
    }
    const std::array hertz{3.0, 1e4 * (1 + seed % 37)};
    const std::vector<driver::TrialPoint> points =
        try_grid(*derivation, support::host_vector_unit(), sets, hertz);
    points_per_set += static_cast<int>(hertz.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const std::size_t set = i % sets.size();
      if (points[i].is_flagged) continue;
      INFO("seed " << seed << " at " << hertz.at(i / sets.size()) << " Hz\n"
                   << design.netlist() << moved[set].netlist());
      ++trusted.at(set);
      check(point_of(driver::signature_of(problem).layout, points[i].results), moved[set],
            hertz.at(i / sets.size()));
    }
  }
  CHECK(points_per_set > 30);
  CHECK(trusted.front() > 0.8 * points_per_set);
  CHECK(trusted.back() > 0);
}

}  // namespace

TEST_CASE("the values of each form of a grid are accurate wherever its guard trusts them") {
  const auto [form, variables] = GENERATE(table<GridForm, std::size_t>({{GridForm::polynomials, 100},
                                                                        {GridForm::polynomials, 3},
                                                                        {GridForm::multilinear, 4},
                                                                        {GridForm::compensation, 100},
                                                                        {GridForm::compensation, 3}}));
  if (form != GridForm::polynomials && !has_fma(support::host_vector_unit())) return;
  INFO(name_of(form) << " with up to " << variables << " variables");
  check_random_circuits(form, 0, variables,
                        [](const Point& point, const oracle::Design& moved, double hertz) {
                          const oracle::Answer answer = solve_exactly(moved, hertz, 0);
                          REQUIRE(answer.outputs.size() == point.outputs.size());
                          for (std::size_t o = 0; o < point.outputs.size(); ++o)
                            REQUIRE(std::abs(point.outputs[o][0] - answer.outputs[o][0]) <=
                                    1e-10 * std::abs(answer.outputs[o][0]));
                        });
}

TEST_CASE("the derivatives of the compensation form are accurate wherever its guard trusts them") {
  const int order = GENERATE(1, 2);
  if (!has_fma(support::host_vector_unit())) return;
  check_random_circuits(
      GridForm::compensation, order, 100, [&](const Point& point, const oracle::Design& moved, double hertz) {
        REQUIRE(scaled_error(point, solve_exactly(moved, hertz, order), moved.parameters()) < 1e-10);
      });
}

}  // namespace symsens::test
