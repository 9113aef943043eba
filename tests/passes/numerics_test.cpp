// Fingerprints, samples, the pivot measure, perturbed evaluation and running error analysis.

#include <cmath>

#include "passes/numerics/modular.hpp"
#include "passes/numerics/perturbation.hpp"
#include "passes/numerics/pivot_measure.hpp"
#include "passes/numerics/running_error.hpp"
#include "passes/numerics/samples.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/graph_text.hpp"
#include "tests/passes/circuit_problem.hpp"

namespace symsens::passes {

TEST_CASE("integers modulo a prime are exact for doubles") {
  CHECK(ModularInt::of_double(0.375) * ModularInt(8) == ModularInt(3));
  CHECK(ModularInt::of_double(-0x1p200) * ModularInt::of_double(0x1p-200) == -ModularInt(1));
  CHECK(ModularInt(7) / ModularInt(3) * ModularInt(3) == ModularInt(7));
}

TEST_CASE("equal polynomials have equal fingerprints") {
  const testing::TextGraph text(R"(
    parameters a b
    %sum = a + b
    %difference = a - b
    %aa = a * a
    %bb = b * b
    %1 = %sum * %difference
    %2 = %aa - %bb
    %3 = %aa + %bb
    factored = %1
    expanded = %2
    other = %3)");
  const std::vector<ModularInt> values = fingerprints(text.graph, text.values());
  CHECK(values[0] == values[1]);
  CHECK(values[0] != values[2]);
}

TEST_CASE("samples cover the band, near the nominal values") {
  const testing::TextGraph text("parameters x\nx = x\ns = s\n");
  const auto samples = sample(text.graph, text.values(), {{100}, {10, 1e4}});
  for (std::size_t k = 0; k < sample_count; ++k)
    CHECK(std::abs(samples[0].at(k) - 100.0) <= (is_nominal_sample(k) ? 0 : 3));
  CHECK(samples[1].front().imag() == Approx(ir::s_at(10).imag()).epsilon(0.2));
  CHECK(samples[1].back().imag() == Approx(ir::s_at(1e4).imag()).epsilon(0.2));
}

TEST_CASE("a pivot is measured at its worst sample") {
  PivotMeasure::Entry flat;
  flat.fill(8);
  PivotMeasure::Entry with_notch = flat;
  with_notch[3] = {0, -1};
  PivotMeasure measure;
  measure.add_to_row(flat);
  measure.add_to_row(with_notch);
  CHECK(measure.share_of(flat) == 1);
  CHECK(measure.share_of(with_notch) == 0.125);
  with_notch[3] = NAN;
  CHECK(measure.share_of(with_notch) == 0);
}

TEST_CASE("a perturbed evaluation flags cancellation, and keeps the results") {
  testing::TextGraph text("parameters a b\n%1 = a - b\ny = %1\n");
  const std::array weights{text.parameter(0), text.parameter(1)};
  const ir::Program program = with_perturbed_evaluation(
      text.program(), std::array{PerturbationCheck{text.root(), 1e-9}}, weights, 0x1p-52);
  CHECK(print(program.graph, program.results[0], text.parameters) == "(a - b)");
  CHECK(testing::error_estimate_at(program, std::array{1.0, 1.001}, {}) < 1);
  CHECK(testing::error_estimate_at(program, std::array{1.0, 1 + 1e-9}, {}) > 1);
}

TEST_CASE("scattered points fill the band and the range of each parameter") {
  const std::vector<SamplePoint> points = scattered_points({.values = {5}, .band = {10, 1e4}}, 200, 30);
  const auto [least, most] =
      std::ranges::minmax(support::transformed(points, [](const SamplePoint& p) { return p.values[0]; }));
  CHECK(least == Approx(5.0 / 30).epsilon(0.2));
  CHECK(most == Approx(5.0 * 30).epsilon(0.2));
  CHECK(points.front().hertz == 10);
  CHECK(points.back().hertz == Approx(1e4));
}

TEST_CASE("a running error analysis adds up the variances of sums and products") {
  testing::TextGraph text("parameters a b c\n%1 = a - b\n%2 = %1 * c\ny = %2\n");
  const ir::Program program = with_running_error(text.program(), {}, {.last_place = 2, .residual = 1});
  CHECK(print(program.graph, program.results[0], text.parameters) == text.line(text.root()));
  // The relative variance is (a^2 + b^2) / (a - b)^2 for the difference, and 1 more for the factor.
  CHECK(testing::error_estimate_at(program, std::array{4.0, 3.0, 7.0}, {}) == Approx(26));
}

TEST_CASE("a running error analysis sees a term that is lost without any noise") {
  const auto is_trusted = [](std::string_view result, double x) {
    const testing::TextGraph text(std::string("parameters x c\n%1 = x + 1\n%2 = %1 - 1\n") +
                                  std::string(result));
    const ir::Program program = with_running_error(text.program(), {}, double_error_limits);
    return testing::error_estimate_at(program, std::array{x, 1e-30}, {}) <= 1;
  };
  for (const char* result :
       {"y = %2\n", "%3 = %2 + c\ny = %3\n", "%3 = %2 + c\n%4 = c / %3\n%5 = %4 + 1\ny = %5\n"}) {
    INFO(result);
    CHECK(is_trusted(result, 0.01));
    CHECK_FALSE(is_trusted(result, 1e-20));
  }
}

TEST_CASE("a running error analysis does not look into the weights") {
  const testing::TextGraph text("parameters a b\n%1 = a - b\ny = %1\n");
  const ir::Program program = with_running_error(text.program(), text.values(), double_error_limits);
  CHECK(testing::error_estimate_at(program, std::array{1.0, 1 + 1e-12}, {}) < 1);
}

}  // namespace symsens::passes
