// Sweeps, engines and threads: however a point is reached, it has the same bits.

#include <algorithm>
#include <bit>
#include <cmath>
#include <future>

#include "driver/choice/engine_choice.hpp"
#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"

namespace symsens::test {
namespace {

/// The results of some frequencies at one set of parameters, in rows with a gap between them.
struct Outcome {
  std::vector<double> results;
  std::vector<PointStatus> status;
  BatchReport report;

  bool operator==(const Outcome& other) const {
    const auto bits = [](double x) { return std::bit_cast<std::uint64_t>(x); };
    return std::ranges::equal(results, other.results, {}, bits, bits) && status == other.status &&
           report.redone == other.report.redone && report.singular == other.report.singular;
  }
};

Outcome run(const Kernel& kernel, Workspace& workspace, Vary vary, const std::vector<double>& hertz,
            const std::vector<double>& parameters) {
  const std::size_t stride = hertz.size() + 3;
  Outcome got{std::vector<double>(kernel.layout().size() * stride, -7),
              std::vector<PointStatus>(hertz.size())};
  std::vector<double> rows;
  for (const double value : parameters) rows.insert(rows.end(), stride, value);
  got.report = vary == Vary::all ? kernel.evaluate({hertz.size(), hertz.data(), rows.data(),
                                                    got.results.data(), stride, got.status.data()},
                                                   workspace)
                                 : kernel.sweep({hertz.size(), hertz.data(), parameters.data(),
                                                 got.results.data(), stride, got.status.data()},
                                                workspace);
  return got;
}

Outcome run(const Kernel& kernel, Vary vary, const std::vector<double>& hertz, std::size_t threads = 1) {
  Workspace workspace = kernel.workspace(threads);
  return run(kernel, workspace, vary, hertz, kernel.nominal());
}

std::vector<double> frequencies(std::size_t count) {
  std::vector<double> hertz(count);
  for (std::size_t i = 0; i < count; ++i) hertz[i] = 10 + 37.0 * static_cast<double>(i);
  return hertz;
}

ir::Tape tape_of_length(std::size_t length) {
  return {std::vector(length, ir::Instruction{ir::Opcode::add})};
}

}  // namespace

TEST_CASE(
    "arrays get the bits of a batch, at any count, with redone points, on either engine and on threads") {
  // The Hessian of inamp takes several pieces of machine code, and elliptic is redone at 0 Hz.
  const auto [name, order] = GENERATE(table<std::string, int>({{"star", 0}, {"elliptic", 1}, {"inamp", 2}}));
  const Engine engine = GENERATE(Engine::native, Engine::interpreter);
  const Kernel kernel = compile(
      example(name), {.order = order, .method = Method::eliminate, .engine = engine, .for_arrays = true});
  Workspace workspace = kernel.workspace(2);
  for (const std::size_t count : {1, 7, 32, 45, 1100}) {
    CAPTURE(name, engine, count);
    const std::size_t stride = count + 3;
    std::vector<double> hertz = frequencies(count);
    hertz[count / 2] = hertz.back() = 0;
    std::vector<double> rows;
    for (const double value : kernel.nominal()) {
      for (std::size_t i = 0; i < stride; ++i) rows.push_back(value * (1 + 1e-4 * static_cast<double>(i)));
    }
    Outcome expected{std::vector<double>(kernel.layout().size() * stride, -7),
                     std::vector<PointStatus>(count)};
    Outcome got = expected;
    expected.report = kernel.evaluate(
        {count, hertz.data(), rows.data(), expected.results.data(), stride, expected.status.data()},
        workspace);
    std::vector<const double*> arrays;
    for (std::size_t start = 0; start < rows.size(); start += stride) arrays.push_back(&rows[start]);
    std::vector<std::complex<double>> results(got.results.size() / 2, {-7, -7});
    got.report = kernel.evaluate_arrays(
        {count, hertz.data(), arrays.data(), results.data(), stride, got.status.data()}, workspace);
    for (std::size_t i = 0; i < results.size(); ++i) {
      got.results[i + i / stride * stride] = results[i].real();
      got.results[i + i / stride * stride + stride] = results[i].imag();
    }
    CHECK(got == expected);
    if (name == "elliptic") CHECK(got.report.redone > 0);
  }
}

TEST_CASE("a sweep has the bits of a batch, on either engine and for each new set of parameters") {
  const std::string name = GENERATE("star", "every_element", "battery");
  const Method method = GENERATE(Method::extract, Method::eliminate);
  const Kernel reference = compile(example(name), {.method = method, .engine = Engine::native});
  const Kernel looped =
      compile(example(name), {.method = method, .vary = Vary::frequency, .engine = Engine::interpreter});
  CHECK(looped.info().set_up_operations > 0);
  CHECK(looped.info().operations + looped.info().set_up_operations == reference.info().operations);
  Workspace first = reference.workspace();
  Workspace second = looped.workspace();
  std::vector<double> parameters = reference.nominal();
  for (const std::size_t count : {1, 7, 32, 100, 531}) {
    INFO(name << " at " << count << " points");
    parameters[count % parameters.size()] *= 0.97;
    std::vector<double> hertz = frequencies(count);
    hertz[count / 2] = 0;
    const Outcome wanted = run(reference, first, Vary::all, hertz, parameters);
    CHECK(run(reference, first, Vary::frequency, hertz, parameters) == wanted);
    CHECK(run(looped, second, Vary::frequency, hertz, parameters) == wanted);
    CHECK(run(looped, second, Vary::all, hertz, parameters) == wanted);
  }
}

TEST_CASE("a sweep may have no parameters, or a response that ignores the frequency") {
  const std::string divider = "V1 in 0 AC 1\nR1 in out 1\nR2 out 0 3";
  for (const Options& options : {Options{}, Options{.variables = std::vector<std::string>()}}) {
    const Outcome got = run(compile_text(divider, options), Vary::frequency, frequencies(41));
    CHECK(std::ranges::all_of(std::span(got.results).first(41),
                              [](double x) { return std::abs(x - 0.75) < 1e-15; }));
  }
}

TEST_CASE("redone and singular points stay in their places on any number of threads") {
  const Engine engine = GENERATE(Engine::native, Engine::interpreter);
  // At 0 Hz the divider has a limit, and the integrator has none.
  const bool has_limit = GENERATE(true, false);
  const Kernel kernel =
      compile_text(has_limit ? "V1 in 0 AC 1\nC1 in out 1u\nC2 out 0 3u" : "I1 0 out AC 1\nC1 out 0 1u",
                   {.method = Method::eliminate, .engine = engine});
  std::vector<double> hertz = frequencies(1003);
  for (std::size_t i = 0; i < hertz.size(); i += 5) hertz[i] = 0;
  const Outcome wanted = run(kernel, Vary::all, hertz, 2);
  CHECK(wanted.report.redone == (has_limit ? 201 : 0));
  CHECK(wanted.report.singular == (has_limit ? 0 : 201));
  std::size_t right = 0;
  for (std::size_t i = 0; i < hertz.size(); ++i) {
    const Complex value(wanted.results[i], wanted.results[hertz.size() + 3 + i]);
    right += relative_error(value, has_limit ? Complex(0.25) : 1e6 / s_at(hertz[i])) < 1e-14 ? 1 : 0;
  }
  CHECK(right == hertz.size() - wanted.report.singular);
  for (const std::size_t threads : {1, 2, 0, 1000}) {
    CHECK(run(kernel, Vary::all, hertz, threads) == wanted);
    CHECK(run(kernel, Vary::frequency, hertz, threads) == wanted);
  }
}

TEST_CASE("threads may race to prepare the other call") {
  const Kernel kernel = compile(example("star"));
  const auto sweep = [&] { return run(kernel, Vary::frequency, frequencies(50)); };
  std::array races{std::async(std::launch::async, sweep), std::async(std::launch::async, sweep)};
  for (auto& race : races) CHECK(race.get() == run(kernel, Vary::all, frequencies(50)));
}

TEST_CASE("few points and very long tapes are interpreted") {
  CHECK(compile(example("star"), {.expected_points = 100}).info().engine == Engine::interpreter);
  CHECK(compile(example("star"), {.expected_points = 100'000'000}).info().engine == Engine::native);
  CHECK(compile(example("star")).info().engine == Engine::native);
  const ir::Tape huge = tape_of_length(3'000'000);
  CHECK(driver::choose_engine(huge, support::host_vector_unit(), Engine::automatic, {}).engine ==
        Engine::interpreter);
  CHECK(driver::choose_engine(huge, support::host_vector_unit(), Engine::native, 1).engine == Engine::native);
}

}  // namespace symsens::test
