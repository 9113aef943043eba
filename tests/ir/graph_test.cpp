#include "ir/graph/graph.hpp"

#include "ir/graph/cone.hpp"
#include "ir/graph/evaluate.hpp"
#include "tests/harness/catch.hpp"

namespace symsens::ir {
namespace {

struct TwoParameters {
  Graph graph;
  Expr a = graph.parameter(ParameterId(0));
  Expr b = graph.parameter(ParameterId(1));
};

TEST_CASE_METHOD(TwoParameters, "identities and signs make no nodes") {
  const std::size_t size = graph.size();
  CHECK(-zero == zero);
  CHECK(graph.constant(-0.0) == zero);
  CHECK(graph.add(a, zero) == a);
  CHECK(graph.subtract(a, a) == zero);
  CHECK(graph.multiply(a, zero) == zero);
  CHECK(graph.multiply(-one, -a) == a);
  CHECK(graph.divide(a, -one) == -a);
  CHECK(graph.divide(zero, a) == zero);
  CHECK(graph.select(one, a, b) == a);
  CHECK(graph.select(zero, a, b) == b);
  CHECK(graph.select(a, b, b) == b);
  CHECK(graph.size() == size);
}

TEST_CASE_METHOD(TwoParameters, "equal operations merge, whatever their order and signs") {
  CHECK(graph.add(a, b) == graph.add(b, a));
  CHECK(graph.add(-a, -b) == -graph.add(a, b));
  CHECK(graph.subtract(a, b) == -graph.subtract(b, a));
  CHECK(graph.multiply(-b, a) == -graph.multiply(a, b));
  CHECK(graph.divide(-a, -b) == graph.divide(a, b));
  CHECK(graph.divide(a, b) != graph.divide(b, a));
  CHECK(graph.call(Function::sin, a) != graph.call(Function::cos, a));
  CHECK(graph.new_marker() != graph.new_marker());
}

TEST_CASE_METHOD(TwoParameters, "the many users of one operand merge too") {
  std::vector<Expr> factors;
  for (int i = 2; i < 3000; ++i) factors.push_back(graph.constant(static_cast<double>(i)));
  const Expr latest = graph.add(a, b);
  const std::size_t size = graph.size();
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = 0; i < factors.size(); ++i)
      REQUIRE(graph.multiply(factors[i], latest).node() == size + i);
    graph.reserve(100'000);
  }
}

TEST_CASE_METHOD(TwoParameters, "merging survives the growth of the table") {
  const auto chain = [&] {
    Expr x = a;
    for (int i = 0; i < 5000; ++i) x = graph.multiply_add(x, b, a);
    return x;
  };
  const Expr first = chain();
  const std::size_t size = graph.size();
  CHECK(chain() == first);
  CHECK(graph.size() == size);
}

TEST_CASE("constants fold only where the result is exact") {
  Graph graph;
  const auto number = [&](double value) { return graph.constant(value); };
  CHECK(graph.literal(graph.add(number(2), number(-5))) == -3.0);
  CHECK(graph.literal(graph.multiply(number(1.5), number(4))) == 6.0);
  CHECK(graph.literal(graph.divide(number(3), number(-8))) == -0.375);
  CHECK_FALSE(graph.literal(graph.add(one, number(1e-20))));
  CHECK_FALSE(graph.literal(graph.multiply(number(0.1), number(0.3))));
  CHECK_FALSE(graph.literal(graph.multiply(number(0x1p-600), number(0x1p-600))));
  CHECK_FALSE(graph.literal(graph.multiply(number(0x1p600), number(0x1p600))));
  CHECK_FALSE(graph.literal(graph.divide(one, number(3))));
  CHECK_FALSE(graph.literal(graph.divide(zero, zero)));
}

TEST_CASE_METHOD(TwoParameters, "traits pass from operands to users") {
  const Expr sa = graph.multiply(laplace_s, a);
  CHECK(graph.traits(sa).parametric);
  CHECK(graph.traits(sa).frequency_dependent);
  CHECK(graph.traits(sa).complex);
  CHECK_FALSE(graph.traits(graph.norm(sa)).complex);
  CHECK(graph.traits(graph.constant({1, 2})).is_constant());
  CHECK_THROWS_AS(graph.call(Function::floor, sa), std::logic_error);
}

TEST_CASE_METHOD(TwoParameters, "a cone holds just what its roots need, be it sparse or dense") {
  const int unrelated = GENERATE(0, 1000);
  const Expr sum = graph.add(a, b);
  for (int i = 0; i < unrelated; ++i) graph.constant(2 + i);
  const Expr unused = graph.subtract(a, b);
  const Expr square = graph.multiply(sum, sum);
  const std::vector roots{-square, sum};
  const Cone cone(graph, roots);
  CHECK(std::ranges::equal(cone.nodes(), std::vector{a, b, sum, square}));
  CHECK(cone.position(-sum) == 2);
  CHECK(cone.contains(-a));
  CHECK_FALSE(cone.contains(unused));
  CHECK_FALSE(cone.contains(zero));
  CHECK(count_operations(graph, roots).sums == 1);
  CHECK(count_operations(graph, roots).products == 1);
  CHECK(Cone(graph, {}).size() == 0);
}

TEST_CASE_METHOD(TwoParameters, "a low-pass filter evaluates to (1 - j)/2 at its corner") {
  const Expr response = graph.divide(one, graph.multiply_add(laplace_s, graph.multiply(a, b), one));
  CHECK(evaluate(graph, response, std::vector{2.0, 0.125}, {0, 4}) == std::complex(0.5, -0.5));
}

}  // namespace
}  // namespace symsens::ir
