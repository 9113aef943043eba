// The guards of eliminated kernels, on seeded random circuits far from their nominal values.

#include <algorithm>
#include <cmath>

#include "passes/eliminate/eliminate.hpp"
#include "passes/lower/lower.hpp"
#include "passes/lower/split.hpp"
#include "tests/harness/catch.hpp"
#include "tests/oracle/nodal.hpp"
#include "tests/passes/circuit_problem.hpp"

namespace symsens::passes {
namespace {

constexpr double hertz = 1e3;

oracle::Design design_of(std::uint32_t seed) {
  return random_design(seed, seed % 4 == 0 ? oracle::Mix::passive : oracle::Mix::everything, 5);
}

/// The kernel of a design, with no fallback.
class BareKernel {
 public:
  BareKernel(const oracle::Design& design, int order, decltype(eliminated_program)* method,
             const Strategy& strategy)
      : simulator_(tape_of(design.netlist(), order, method, strategy)) {}

  Outcome run(std::vector<double> parameters, double frequency = hertz) const {
    parameters.push_back(frequency);
    return simulator_.run(parameters, Rounding::to_double);
  }

 private:
  static ir::Tape tape_of(const std::string& netlist, int order, decltype(eliminated_program)* method,
                          const Strategy& strategy) {
    Problem problem = testing::problem_of(netlist.substr(netlist.find('\n') + 1), order);
    problem.domain.band = {hertz, hertz};
    const ir::System system = assemble(problem.network, problem.ports, assembly_for_elimination(problem));
    return lower(problem, split_complex(method(problem, system, strategy)));
  }

  Simulator simulator_;
};

struct Record {
  int flagged = 0;
  /// Points that are not flagged, but have an error above 1e-12 of the largest of T and p dT/dp.
  int missed = 0;
  /// The largest error at a point that is not flagged, relative to T.
  double worst = 0;

  void add(const Outcome& outcome, const oracle::Answer& exact, const std::vector<double>& parameters) {
    flagged += outcome.is_trusted ? 0 : 1;
    bool is_missed = false;
    for (std::size_t k = 0; outcome.is_trusted && k < exact.outputs.size(); ++k) {
      const std::vector<testing::Complex>& wanted = exact.outputs[k];
      const double error =
          std::abs(testing::Complex(outcome.results[2 * k], outcome.results[2 * k + 1]) - wanted[0]);
      double size = std::abs(wanted[0]);
      if (error != 0) worst = std::max(worst, error / size);
      for (std::size_t p = 0; p < parameters.size(); ++p)
        size = std::max(size, std::abs(parameters[p] * wanted[p + 1]));
      is_missed = is_missed || !(error <= 1e-12 * size);
    }
    missed += is_missed ? 1 : 0;
  }
};

}  // namespace

TEST_CASE("the guard without an adjoint misses no more than the guard with one") {
  const int bits = GENERATE(10, 20);
  int points = 0;
  Record with_adjoint;
  Record without;
  for (std::uint32_t seed = 0; seed < 140; ++seed) {
    const oracle::Design nominal = design_of(seed);
    if (!solve_exactly(nominal, hertz, 0).is_nonsingular) continue;
    const Strategy strategy{.min_gain = seed % 2 == 0 ? 0.0 : 64.0, .defers_ports = seed % 3 == 0};
    const BareKernel general(nominal, 0, eliminated_program, strategy);
    const BareKernel value_only(nominal, 0, value_only_program, strategy);
    std::mt19937 random(seed);
    for (int trial = 0; trial < 6; ++trial) {
      oracle::Design design = nominal;
      design.scatter(bits, random);
      const oracle::Answer exact = solve_exactly(design, hertz, 1);
      if (!exact.is_nonsingular) continue;
      ++points;
      with_adjoint.add(general.run(design.parameters()), exact, design.parameters());
      without.add(value_only.run(design.parameters()), exact, design.parameters());
    }
  }
  CAPTURE(bits, points, with_adjoint.flagged, with_adjoint.missed, with_adjoint.worst, without.flagged);
  CHECK(points > 500);
  CHECK(without.missed <= with_adjoint.missed);
  CHECK(without.worst < 2e-11);
  CHECK(without.flagged > 0);
  CHECK(without.flagged < points / 2);
}

TEST_CASE("a point that is not flagged has finite derivatives, although few of them are checked") {
  int trusted = 0;
  int overflowed = 0;
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    const oracle::Design design = design_of(seed);
    if (!solve_exactly(design, hertz, 0).is_nonsingular) continue;
    const BareKernel kernel(design, 1, eliminated_program, {});
    std::mt19937 random(seed);
    const auto wild = [&](double value) {
      return random() % 4 == 0 ? std::ldexp(value, static_cast<int>(random() % 1800) - 900) : value;
    };
    for (int trial = 0; trial < 300; ++trial) {
      const std::vector<double> parameters = support::transformed(design.parameters(), wild);
      const Outcome outcome = kernel.run(parameters, wild(hertz));
      const bool is_finite = std::ranges::all_of(outcome.results, [](double x) { return std::isfinite(x); });
      if (outcome.is_trusted && !is_finite) FAIL("seed " << seed << ", trial " << trial);
      trusted += outcome.is_trusted ? 1 : 0;
      overflowed += is_finite ? 0 : 1;
    }
  }
  CHECK(trusted > 1000);
  CHECK(overflowed > 1000);
}

}  // namespace symsens::passes
