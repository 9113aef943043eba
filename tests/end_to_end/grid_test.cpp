// Kernel::evaluate_grid as a caller sees it.

#include <cmath>
#include <random>

#include "support/vector_unit.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

constexpr double untouched = -123;

/// The memory of a grid, with rows that are longer than the grid needs.
struct Table {
  Table(const Kernel& owner, std::size_t set_count, std::vector<double> frequencies, double factor = 1.05)
      : kernel(owner),
        sets(set_count),
        stride(set_count + 3),
        hertz(std::move(frequencies)),
        parameters(kernel.nominal().size() * stride),
        results(hertz.size() * kernel.layout().size() * stride, untouched),
        status(hertz.size() * stride, PointStatus::singular) {
    std::mt19937 random(7);
    for (std::size_t i = 0; i < parameters.size(); ++i)
      parameters[i] =
          kernel.nominal()[i / stride] * std::pow(factor, static_cast<double>(random() % 2001) / 1000 - 1);
  }

  Grid grid() {
    return {sets, hertz.size(), hertz.data(), parameters.data(), results.data(), stride, status.data()};
  }

  BatchReport run(std::size_t threads = 1) {
    Workspace workspace = kernel.workspace(threads);
    return kernel.evaluate_grid(grid(), workspace);
  }

  std::vector<double> set(std::size_t i) const {
    std::vector<double> values;
    for (; i < parameters.size(); i += stride) values.push_back(parameters[i]);
    return values;
  }

  Complex at(std::size_t i, std::size_t f, std::size_t position = 0) const {
    const std::size_t real = (f * kernel.layout().size() + position) * stride + i;
    return {results[real], results[real + stride]};
  }

  /// Against Kernel::evaluate, relative to the largest of T and p dT/dp.
  double worst_error() const {
    double worst = 0;
    for (std::size_t i = 0; i < sets; i += 1 + sets / 20) {
      for (std::size_t f = 0; f < hertz.size(); ++f) {
        const std::vector<double> values = set(i);
        const Point wanted = evaluate(kernel, hertz[f], values);
        double error = 0;
        double size = 0;
        for (std::size_t k = 0; k < wanted.outputs[0].size(); ++k) {
          const double scale = k == 0 ? 1 : values[k - 1];
          error += scale * std::abs(at(i, f, 2 * k) - wanted.outputs[0][k]);
          size += scale * std::abs(wanted.outputs[0][k]);
        }
        if (!(error <= worst * size)) worst = error / size;
      }
    }
    return worst;
  }

  Kernel kernel;
  std::size_t sets;
  std::size_t stride;
  std::vector<double> hertz;
  std::vector<double> parameters;
  std::vector<double> results;
  std::vector<PointStatus> status;
};

std::vector<double> band() { return {0, 10, 1e3, 3e4, 1e6, 1e8}; }

Kernel op_amp(std::optional<std::vector<std::string>> variables, int order, Options options = {}) {
  options.variables = std::move(variables);
  options.order = order;
  options.vary = Vary::grid;
  return compile(example("ua741"), options);
}

std::vector<std::string> few() { return {"Rs1", "Rs2", "Rf", "Comp"}; }

}  // namespace

TEST_CASE("a grid takes the form that suits its variables, and agrees with a batch") {
  if (!has_fma(support::host_vector_unit())) return;
  const auto [variables, order, form] = GENERATE(
      table<std::optional<std::vector<std::string>>, int, GridForm>({{std::nullopt, 0, GridForm::polynomials},
                                                                     {few(), 0, GridForm::multilinear},
                                                                     {few(), 1, GridForm::compensation},
                                                                     {std::nullopt, 1, GridForm::direct}}));
  const Kernel kernel = op_amp(variables, order);
  CHECK(kernel.info().grid_form == form);
  CHECK(kernel.grid_info().grid_form == form);
  for (const double factor : {1.05, 1e4}) {
    Table table(kernel, 70, band(), factor);
    CHECK(table.run().singular == 0);
    CHECK(table.worst_error() < 1e-10);
  }
}

TEST_CASE("a grid with one frequency for each set does not compute the coefficients of s") {
  CHECK(op_amp(std::nullopt, 0, {.points_per_set = 1}).info().grid_form == GridForm::direct);
}

TEST_CASE("a grid writes each point and nothing else, for any count and any number of threads") {
  const Kernel kernel = compile_text("V1 in 0 AC 1\nR1 in out 1k\nC1 out 0 1u", {.order = 0});
  const std::size_t sets = GENERATE(1, 15, 16, 33, 512, 1100);
  Table table(kernel, sets, band());
  Table shared = table;
  table.run();
  shared.run(2);
  CHECK(table.results == shared.results);
  for (std::size_t f = 0; f < table.hertz.size(); ++f) {
    for (std::size_t i = 0; i < sets; ++i) {
      const std::vector<double> p = table.set(i);
      REQUIRE(relative_error(table.at(i, f), 1.0 / (1.0 + s_at(table.hertz[f]) * p[0] * p[1])) < 1e-14);
      REQUIRE(table.status[f * table.stride + i] == PointStatus::ok);
    }
    CHECK(table.at(sets, f) == Complex(untouched, untouched));
    CHECK(table.status[f * table.stride + sets] == PointStatus::singular);
  }
}

TEST_CASE("a streamed grid gives the same bits, one frequency at a time") {
  Table whole(op_amp(few(), 0), 100, band(), 1e6);
  Table streamed = whole;
  whole.run();
  Grid grid = streamed.grid();
  std::size_t next = 0;
  grid.on_frequency = [&](std::size_t f) {
    CHECK(f == next++);
    for (std::size_t i = 0; i < whole.sets; ++i) REQUIRE(streamed.at(i, 0) == whole.at(i, f));
  };
  Workspace workspace = whole.kernel.workspace(2);
  whole.kernel.evaluate_grid(grid, workspace);
  CHECK(next == whole.hertz.size());
  CHECK(streamed.at(0, 1) == Complex(untouched, untouched));
}

TEST_CASE("a grid gives the bits of a batch on request") {
  Table table(op_amp(few(), 0), 40, band());
  Grid grid = table.grid();
  grid.as_batch = true;
  Workspace workspace = table.kernel.workspace();
  table.kernel.evaluate_grid(grid, workspace);
  CHECK(table.worst_error() == 0);
}

TEST_CASE("a workspace notices that the frequencies of a grid have changed") {
  Table table(op_amp(few(), 0), 40, band());
  Workspace workspace = table.kernel.workspace();
  table.kernel.evaluate_grid(table.grid(), workspace);
  table.hertz[2] = 777;
  table.kernel.evaluate_grid(table.grid(), workspace);
  CHECK(table.worst_error() < 1e-10);
}

TEST_CASE("a grid reports the singular points, and finds the limits at values of zero") {
  const Kernel kernel =
      compile_text("I1 0 out AC 1\nR1 out a 1\nC1 a 0 1\nR2 out 0 2", {.order = 0, .vary = Vary::grid});
  Table table(kernel, 20, {0, 1});
  table.parameters[3] = 0;
  table.parameters[2 * table.stride + 5] = NAN;
  CHECK(table.run().singular == 2);
  const std::vector<double> p = table.set(3);
  CHECK(relative_error(table.at(3, 1), 1.0 / (1 / p[2] + s_at(1) * p[1])) < 1e-14);
  CHECK(table.status[table.stride + 5] == PointStatus::singular);
  CHECK(std::isnan(table.at(5, 1).real()));
}

TEST_CASE("a grid takes a variable source, a weight with a pole, a delay, and no variables at all") {
  const std::string amplifier =
      ".param a=2 w=1e4\nV1 in 0 AC {a}\nR1 in m 1k\nR2 m out 9k\nC1 m 0 1n\nL1 m out 1\n";
  const std::string cards = amplifier + GENERATE("E1 out 0 LAPLACE {V(0,m)} {1e3/(1+s/w)}",
                                                 "E1 out 0 LAPLACE {V(0,m)} {exp(-s/w)}");
  const auto variables = GENERATE(
      values<std::vector<std::string>>({{}, {"a"}, {"w", "L1"}, {"a", "w", "R1", "R2", "C1", "L1"}}));
  const Method method = GENERATE(Method::extract, Method::eliminate);
  Table table(
      compile_text(cards, {.variables = variables, .order = 0, .method = method, .frequencies = {10, 1e6}}),
      32, {1, 1e3, 1e5}, 3);
  table.run();
  CHECK(table.worst_error() < 1e-10);
}

TEST_CASE("a grid solves for the operating point of each set") {
  const Kernel kernel = compile_text("V1 in 0 DC 2 AC 1\nR1 in out 1k\nD1 out 0 d\nC1 out 0 1u\n.model d D",
                                     {.variables = {{"R1", "C1"}}, .order = 0, .vary = Vary::grid});
  CHECK(kernel.grid_info().solves_bias);
  Table table(kernel, GENERATE(3, 600), band(), 2);
  table.run();
  CHECK(table.worst_error() == 0);
}

TEST_CASE("a grid that is incomplete is refused") {
  Table table(compile_text("V1 in 0 AC 1\nR1 in out 1k\nC1 out 0 1u"), 600, band());
  Workspace workspace = table.kernel.workspace();
  Grid grid = table.grid();
  SECTION("no frequencies") { grid.hertz = nullptr; }
  SECTION("a short stride") { grid.stride = 599; }
  SECTION("too many sets to stream") {
    grid.on_frequency = [](std::size_t) {};
  }
  CHECK_THROWS_AS(table.kernel.evaluate_grid(grid, workspace), std::invalid_argument);
}

TEST_CASE("narrower vectors give the same results in every call") {
  const std::size_t bits = GENERATE(128, 256);
  const auto [variables, order] =
      GENERATE(table<std::optional<std::vector<std::string>>, int>({{few(), 0}, {std::nullopt, 1}}));
  const Engine engine = GENERATE(Engine::native, Engine::interpreter);
  Table widest(op_amp(variables, order, {.engine = Engine::interpreter}), 20, band(), 100);
  Table narrow(op_amp(variables, order, {.engine = engine, .max_vector_bits = bits}), 20, band(), 100);
  CHECK(narrow.kernel.info().vector_bits == std::min(bits, bits_of(support::host_vector_unit())));
  widest.run();
  narrow.run();
  CHECK(narrow.worst_error() < 1e-10);
  if (bits == 256) CHECK(narrow.results == widest.results);
  widest.results = narrow.results;
  CHECK(widest.worst_error() < 1e-10);
}

TEST_CASE("a width that no vectors have is refused") {
  CHECK_THAT(refusal("V1 in 0 AC 1\nR1 in out 1k\nC1 out 0 1u", {.max_vector_bits = 8}),
             Catch::Contains("no vectors of 8 bits"));
}

}  // namespace symsens::test
