// The promises of the public interface.

#include <cstdlib>
#include <new>
#include <thread>

#include "tests/harness/catch.hpp"
#include "tests/harness/point.hpp"
#include "tests/harness/scratch.hpp"

namespace {

std::size_t& allocations() {
  thread_local std::size_t count = 0;
  return count;
}

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  ++allocations();
  return std::malloc(size);
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

namespace symsens::test {
namespace {

/// Points that all differ, with a gap after each row.
struct Points {
  Points(const Kernel& kernel, std::size_t size)
      : count(size), stride(size + 3), results(kernel.layout().size() * stride, -1), status(size) {
    for (std::size_t i = 0; i < count; ++i) hertz.push_back(10.0 * static_cast<double>(i + 1));
    for (const double nominal : kernel.nominal()) {
      for (std::size_t i = 0; i < stride; ++i)
        parameters.push_back(nominal * (1 + 1e-4 * static_cast<double>(i)));
    }
  }

  Batch batch() { return {count, hertz.data(), parameters.data(), results.data(), stride, status.data()}; }

  std::vector<double> parameters_of(std::size_t point) const {
    std::vector<double> values;
    for (std::size_t at = point; at < parameters.size(); at += stride) values.push_back(parameters[at]);
    return values;
  }

  std::size_t count;
  std::size_t stride;
  std::vector<double> hertz, parameters, results;
  std::vector<PointStatus> status;
};

}  // namespace

TEST_CASE("a batch of any size gives each point what it gets alone, and touches nothing else") {
  const Kernel kernel = compile(example("star"));
  const std::size_t count = GENERATE(1, 2, 7, 8, 33, 1100);
  Points points(kernel, count);
  Workspace workspace = kernel.workspace();
  kernel.evaluate(points.batch(), workspace);
  for (std::size_t i = 0; i < count; i += 1 + count / 40) {
    const Point alone = evaluate(kernel, points.hertz[i], points.parameters_of(i));
    const std::size_t row = kernel.layout().jacobian(0, 8);
    REQUIRE(Complex(points.results[row * points.stride + i], points.results[(row + 1) * points.stride + i]) ==
            alone.derivative(8));
  }
  for (std::size_t row = 0; row < kernel.layout().size(); ++row)
    REQUIRE(points.results[row * points.stride + count] == -1);
}

TEST_CASE("the expected number of points does not change the bits of a result") {
  const Circuit circuit = example("ua741");
  const Kernel for_few = compile(circuit, {.expected_points = 10});
  const Kernel for_many = compile(circuit, {.engine = Engine::interpreter});
  CHECK(for_few.info().operations == for_many.info().operations);
  CHECK(evaluate(for_few, 1e3).value() == evaluate(for_many, 1e3).value());
}

TEST_CASE("threads share a kernel, and evaluating allocates nothing") {
  const Kernel kernel = compile(example("inamp"));
  std::array points{Points(kernel, 1001), Points(kernel, 1001)};
  std::array<std::size_t, 2> allocated{};
  const auto work = [&](std::size_t thread) {
    Workspace workspace = kernel.workspace();
    const std::size_t before = allocations();
    for (int repeat = 0; repeat < 20; ++repeat) kernel.evaluate(points.at(thread).batch(), workspace);
    allocated.at(thread) = allocations() - before;
  };
  std::thread other(work, 1);
  work(0);
  other.join();
  CHECK(allocated == std::array<std::size_t, 2>{});
  CHECK(points[0].results == points[1].results);
}

TEST_CASE("a singular point does not spoil its batch") {
  const Kernel kernel = compile_text("I1 0 out AC 1\nC1 out 0 1u\n");
  Points points(kernel, 20);
  points.hertz[5] = 0;
  Workspace workspace = kernel.workspace();
  CHECK(kernel.evaluate(points.batch(), workspace).singular == 1);
  CHECK(points.status[5] == PointStatus::singular);
  CHECK(points.status[4] == PointStatus::ok);
  CHECK(relative_error({points.results[4], points.results[points.stride + 4]},
                       1.0 / (s_at(50) * points.parameters[4])) < 1e-15);
}

TEST_CASE("chosen variables come in their order, and the others keep their values") {
  Circuit circuit = example("tone_stack");
  const Circuit original = circuit;
  circuit.set("r4", 33e3);
  const Point all = evaluate(compile(circuit), 700);
  const Kernel some = compile(circuit, {.variables = {{"C1", "BASS"}}});
  CHECK(some.parameters() == std::vector<std::string>{"C1", "bass"});
  CHECK(relative_error(evaluate(some, 700).derivative(0), all.derivative(6)) < 1e-12);
  CHECK(relative_error(evaluate(some, 700).derivative(1), all.derivative(2)) < 1e-12);
  CHECK(original.parameters()[7].nominal == 56e3);
}

TEST_CASE("an input is driven alone, with amplitude 1") {
  const std::string cards = "V1 a 0 AC 5\nV2 b 0 DC 3\nR1 a out 1k\nR2 b out 3k\n";
  CHECK(relative_error(evaluate(compile_text(cards), 1).value(), 3.75) < 1e-15);
  CHECK(relative_error(evaluate(compile_text(cards, {.input = "v2"}), 1).value(), 0.25) < 1e-15);
  CHECK_THROWS_AS(compile_text(cards, {.input = "R1"}), Error);
}

TEST_CASE("misuse is refused") {
  const Kernel kernel = compile(example("star"));
  Workspace foreign = compile(example("star")).workspace();
  CHECK_THROWS_AS(kernel.evaluate(Points(kernel, 1).batch(), foreign), std::invalid_argument);
  CHECK_THROWS_AS(compile(example("star"), {.variables = {{"G1", "g1"}}}), Error);
  CHECK_THROWS_AS(compile(example("star"), {.order = 3}), Error);
}

TEST_CASE("a snapshot reads again with other options, after its files are gone") {
  const Snapshot snapshot = [] {
    const Scratch folder;
    folder.write("lib/r.inc", "R1 a 0 {r}\n.include c.inc");
    folder.write("lib/c.inc", ".param r=2");
    return Circuit::read(folder.write("t.cir", "T\nI1 0 a AC 1\n.include lib/r.inc\n.output V(a)"))
        .snapshot();
  }();
  const Circuit other = Circuit::restore(snapshot, {.settings = {{"r", 5}}});
  CHECK(evaluate(compile(other), 1).value() == 5.0);
  CHECK(evaluate(compile(Circuit::restore(other.snapshot())), 1).value() == 2.0);
  CHECK_THROWS_AS(Circuit::restore({}), Error);
}

TEST_CASE("the same input gives the same bytes") {
  const Circuit circuit = example("every_element");
  CHECK(emit_c(circuit).source == emit_c(example("every_element")).source);
  CHECK(formula(circuit) == formula(example("every_element")));
}

}  // namespace symsens::test
