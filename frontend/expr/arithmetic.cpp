#include "frontend/expr/arithmetic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>

#include "ir/graph/differentiate.hpp"
#include "ir/graph/rewrite.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

using ir::Function;
using Arguments = std::span<const Value>;
using Math = const Arithmetic&;

constexpr Value no{ir::zero, 0};
constexpr Value yes{ir::one, 1};
constexpr double largest_power_by_products = 16;

Value negation(Math m, const Value& a) { return m.select(a, no, yes); }
Value truth(Math m, const Value& a) { return m.select(a, yes, no); }
Value differs(Math m, Arguments x) { return m.add(m.less(x[0], x[1]), m.less(x[1], x[0])); }
Value signum(Math m, const Value& a) { return m.add(m.less(no, a), -m.less(a, no)); }
Value choose(Math m, Arguments x) { return m.select(x[0], x[1], x[2]); }
Value raise(Math m, Arguments x) { return m.power(x[0], x[1]); }

Value common_logarithm(Math m, Arguments x) {
  if (const auto number = m.literal(x[0])) return m.constant(std::log10(*number));
  return m.divide(m.call(Function::log, x[0]), m.constant(std::numbers::ln10));
}

/// The median of the three arguments.
Value limit(Math m, Arguments x) {
  return m.larger(m.smaller(x[1], x[2]), m.smaller(x[0], m.larger(x[1], x[2])));
}

/// uplim(x, high, z): x up to high - z, then a parabola, and `high` from high + z on.
Value soft_minimum(Math m, const Value& x, const Value& high, const Value& z) {
  const Value bent = m.subtract(x, m.ramp(m.add(m.subtract(x, high), z), m.add(z, z)));
  return m.select(m.less(x, m.add(high, z)), bent, high);
}

Value both(Math m, Arguments x) { return m.select(x[0], truth(m, x[1]), no); }
Value either(Math m, Arguments x) { return m.select(x[0], yes, truth(m, x[1])); }
Value sign_of(Math m, Arguments x) { return signum(m, x[0]); }
Value unit_step(Math m, Arguments x) { return m.less(no, x[0]); }
Value is_high(Math m, Arguments x) { return m.less(m.constant(0.5), x[0]); }
Value unsigned_power(Math m, Arguments x) { return m.power(m.absolute(x[0]), x[1]); }
Value with_sign_of(Math m, const Value& a, const Value& size) { return m.select(m.less(a, no), -size, size); }
Value hypotenuse(Math m, const Value& a, const Value& b) {
  return m.call(Function::sqrt, m.add(m.multiply(a, a), m.multiply(b, b)));
}

/// By symmetry, because the sum would cancel for a negative argument.
Value inverse_sinh(Math m, Arguments x) {
  return with_sign_of(m, x[0], m.call(Function::log, m.add(m.absolute(x[0]), hypotenuse(m, x[0], yes))));
}

Value inverse_cosh(Math m, Arguments x) {
  const Value root = m.call(Function::sqrt, m.multiply(m.subtract(x[0], yes), m.add(x[0], yes)));
  return m.call(Function::log, m.add(x[0], root));
}

Value inverse_tanh(Math m, Arguments x) {
  return m.multiply(m.constant(0.5),
                    m.call(Function::log, m.divide(m.add(yes, x[0]), m.subtract(yes, x[0]))));
}

/// Rounds halves away from zero.
Value nearest(Math m, Arguments x) {
  return with_sign_of(m, x[0], m.call(Function::floor, m.add(m.absolute(x[0]), m.constant(0.5))));
}

Value decibels(Math m, Arguments x) {
  return m.multiply(m.constant(20), common_logarithm(m, std::array{m.absolute(x[0])}));
}

/// The nominal values of random functions: either the first argument, or zero.
Value centre(Math /*m*/, Arguments x) { return x[0]; }
Value nothing(Math /*m*/, Arguments /*x*/) { return no; }

/// table(x, x1, y1, x2, y2, ...): straight between the points, and level beyond them.
Value interpolate(Math m, Arguments x) {
  Value result = x.back();
  for (std::size_t right = x.size() - 2; right > 1; right -= 2) {
    const std::size_t left = right - 2;
    const Value width = m.add(x[right], -x[left]);
    if (width.expr.is_zero()) continue;
    const Value slope = m.divide(m.add(x[right + 1], -x[left + 1]), width);
    result = m.select(m.less(x[0], x[right]), m.add(x[left + 1], m.multiply(slope, m.add(x[0], -x[left]))),
                      result);
  }
  return m.select(m.less(x[0], x[1]), x[2], result);
}

void require_points(const Step& step, Arguments x) {
  if (x.size() < 3 || x.size() % 2 == 0)
    throw Fault(step.text, "a table takes a value and then pairs of coordinates");
  for (std::size_t i = 3; i < x.size(); i += 2) {
    const std::optional<double> left = x[i - 2].nominal;
    const std::optional<double> right = x[i].nominal;
    if (left && right && *right < *left)
      throw Fault(step.text, "the points of a table must be in rising order");
  }
}

template <Function Elementary>
Value elementary(Math m, Arguments x) {
  return m.call(Elementary, x[0], x.size() > 1 ? x[1] : no);
}

struct Operation {
  std::string_view name;
  std::size_t arguments;
  Value (*build)(Math, Arguments);
};

constexpr std::size_t any_number = std::numeric_limits<std::size_t>::max();

constexpr auto operations = std::to_array<Operation>({
    {"+", 2, [](Math m, Arguments x) { return m.add(x[0], x[1]); }},
    {"-", 2, [](Math m, Arguments x) { return m.add(x[0], -x[1]); }},
    {"*", 2, [](Math m, Arguments x) { return m.multiply(x[0], x[1]); }},
    {"/", 2, [](Math m, Arguments x) { return m.divide(x[0], x[1]); }},
    {"+", 1, [](Math, Arguments x) { return x[0]; }},
    {"-", 1, [](Math, Arguments x) { return -x[0]; }},
    {"^", 2, raise},
    {"**", 2, raise},
    {"<", 2, [](Math m, Arguments x) { return m.less(x[0], x[1]); }},
    {">", 2, [](Math m, Arguments x) { return m.less(x[1], x[0]); }},
    {"<=", 2, [](Math m, Arguments x) { return negation(m, m.less(x[1], x[0])); }},
    {">=", 2, [](Math m, Arguments x) { return negation(m, m.less(x[0], x[1])); }},
    {"!=", 2, differs},
    {"==", 2, [](Math m, Arguments x) { return negation(m, differs(m, x)); }},
    {"!", 1, [](Math m, Arguments x) { return negation(m, x[0]); }},
    {"&&", 2, both},
    {"&", 2, both},
    {"||", 2, either},
    {"|", 2, either},
    {"?", 3, choose},
    {"if", 3, choose},
    // As formulas spell them.
    {"select", 3, choose},
    {"less", 2, [](Math m, Arguments x) { return m.less(x[0], x[1]); }},
    {"abs", 1, [](Math m, Arguments x) { return m.absolute(x[0]); }},
    {"sgn", 1, sign_of},
    {"min", 2, [](Math m, Arguments x) { return m.smaller(x[0], x[1]); }},
    {"max", 2, [](Math m, Arguments x) { return m.larger(x[0], x[1]); }},
    {"limit", 3, limit},
    {"uplim", 3, [](Math m, Arguments x) { return soft_minimum(m, x[0], x[1], x[2]); }},
    {"dnlim", 3, [](Math m, Arguments x) { return -soft_minimum(m, -x[0], -x[1], x[2]); }},
    {"floor", 1, elementary<Function::floor>},
    {"ceil", 1, [](Math m, Arguments x) { return -m.call(Function::floor, -x[0]); }},
    {"int", 1,
     [](Math m, Arguments x) {
       return m.multiply(signum(m, x[0]), m.call(Function::floor, m.absolute(x[0])));
     }},
    {"pow", 2, raise},
    {"sqrt", 1, elementary<Function::sqrt>},
    {"exp", 1, elementary<Function::exp>},
    {"ln", 1, elementary<Function::log>},
    {"log", 1, elementary<Function::log>},
    {"log10", 1, common_logarithm},
    {"sin", 1, elementary<Function::sin>},
    {"cos", 1, elementary<Function::cos>},
    {"tan", 1, elementary<Function::tan>},
    {"asin", 1, elementary<Function::asin>},
    {"acos", 1, elementary<Function::acos>},
    {"atan", 1, elementary<Function::atan>},
    {"atan2", 2, elementary<Function::atan2>},
    {"sinh", 1, elementary<Function::sinh>},
    {"cosh", 1, elementary<Function::cosh>},
    {"tanh", 1, elementary<Function::tanh>},
    {"arcsin", 1, elementary<Function::asin>},
    {"arccos", 1, elementary<Function::acos>},
    {"arctan", 1, elementary<Function::atan>},
    {"asinh", 1, inverse_sinh},
    {"acosh", 1, inverse_cosh},
    {"atanh", 1, inverse_tanh},
    {"fabs", 1, [](Math m, Arguments x) { return m.absolute(x[0]); }},
    {"ternary_fcn", 3, choose},
    {"sign", 1, sign_of},
    {"sign", 2, [](Math m, Arguments x) { return with_sign_of(m, x[1], m.absolute(x[0])); }},
    {"pwr", 2, unsigned_power},
    {"pwrs", 2, [](Math m, Arguments x) { return with_sign_of(m, x[0], unsigned_power(m, x)); }},
    {"sqr", 1, [](Math m, Arguments x) { return m.multiply(x[0], x[0]); }},
    {"hypot", 2, [](Math m, Arguments x) { return hypotenuse(m, x[0], x[1]); }},
    {"round", 1, nearest},
    {"db", 1, decibels},
    {"u", 1, unit_step},
    {"stp", 1, unit_step},
    {"uramp", 1, [](Math m, Arguments x) { return m.larger(x[0], no); }},
    {"u2", 1, [](Math m, Arguments x) { return m.smaller(m.larger(x[0], no), yes); }},
    {"buf", 1, is_high},
    {"inv", 1, [](Math m, Arguments x) { return negation(m, is_high(m, x)); }},
    {"table", any_number, interpolate},
    {"tbl", any_number, interpolate},
    {"mc", 2, centre},
    {"limit", 2, centre},
    {"unif", 2, centre},
    {"aunif", 2, centre},
    {"gauss", 2, centre},
    {"gauss", 3, centre},
    {"agauss", 2, centre},
    {"agauss", 3, centre},
    {"gauss", 1, nothing},
    {"flat", 1, nothing},
});

const Operation& operation_of(const Step& step) {
  const std::string name = support::fold_case(step.text);
  for (const Operation& operation : operations) {
    if (operation.name == name &&
        (operation.arguments == step.arguments || operation.arguments == any_number))
      return operation;
  }
  std::vector<std::string> known;
  for (const Operation& operation : operations) {
    if (operation.name == name) reject_argument_count(step, operation.arguments);
    known.emplace_back(operation.name);
  }
  throw Fault(step.text, fmt::format("unknown function '{}'", step.text), support::suggest(name, known));
}

/// The arguments that must be real. Only the arguments of an analytic function and of abs, and the two
/// alternatives of a conditional, may be complex.
Arguments real_arguments(const Operation& operation, Arguments all) {
  constexpr auto analytic = std::to_array<std::string_view>(
      {"+",  "-",   "*",     "/",   "^",   "**",  "pow",  "sqr",  "sqrt", "exp",
       "ln", "log", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs"});
  if (std::ranges::count(analytic, operation.name) > 0) return {};
  return operation.build == choose ? all.first(1) : all;
}

}  // namespace

void reject_argument_count(const Step& step, std::size_t expected) {
  throw Fault(step.text, fmt::format("'{}' takes {} argument{}, not {}", step.text, expected,
                                     expected == 1 ? "" : "s", step.arguments));
}

template <class Fold, class Build>
Value Arithmetic::combine(const Value& a, const Value& b, Fold fold, Build build) const {
  if (!a.nominal || !b.nominal) return {std::invoke(build, *graph_, a.expr, b.expr), std::nullopt};
  const double nominal = fold(*a.nominal, *b.nominal);
  if (literal(a) && literal(b)) return constant(nominal);
  return {std::invoke(build, *graph_, a.expr, b.expr), nominal};
}

Value Arithmetic::add(const Value& a, const Value& b) const {
  return combine(a, b, std::plus(), &ir::Graph::add);
}

Value Arithmetic::multiply(const Value& a, const Value& b) const {
  return combine(a, b, std::multiplies(), &ir::Graph::multiply);
}

Value Arithmetic::divide(const Value& a, const Value& b) const {
  return combine(a, b, std::divides(), &ir::Graph::divide);
}

Value Arithmetic::less(const Value& a, const Value& b) const {
  return combine(a, b, std::less(), &ir::Graph::less);
}

Value Arithmetic::call(Function function, const Value& a, const Value& b) const {
  return combine(
      a, b, [=](double x, double y) { return ir::apply(function, x, y); },
      [=](ir::Graph& graph, ir::Expr x, ir::Expr y) { return graph.call(function, x, y); });
}

Value Arithmetic::power(const Value& base, const Value& exponent) const {
  const std::optional<double> n = literal(exponent);
  if (literal(base) || !n || *n != std::trunc(*n) || std::abs(*n) > largest_power_by_products) {
    return call(Function::pow, base, exponent);
  }
  Value product = yes;
  Value square = base;
  for (auto bits = static_cast<unsigned>(std::abs(*n)); bits != 0; bits >>= 1U) {
    if ((bits & 1U) != 0) product = multiply(product, square);
    square = multiply(square, square);
  }
  return *n < 0 ? divide(yes, product) : product;
}

Value Arithmetic::select(const Value& condition, const Value& if_true, const Value& if_false) const {
  const ir::Expr expr = graph_->select(condition.expr, if_true.expr, if_false.expr);
  if (!condition.nominal) return {expr, std::nullopt};
  return {expr, *condition.nominal != 0 ? if_true.nominal : if_false.nominal};
}

Value Arithmetic::angular_frequency() const {
  const Value omega{graph_->call(Function::im, ir::laplace_s), std::nullopt};
  return select(less(omega, no), -omega, omega);
}

Value Arithmetic::absolute(const Value& a) const {
  const auto of_real = [&](const Value& x) { return select(less(x, no), -x, x); };
  if (is_real(a)) return of_real(a);
  const auto with = [&](ir::Expr s, ir::Expr j) {
    const auto replace = [&](ir::Expr expr, auto) -> std::optional<ir::Expr> {
      // The real frequency stays as it is.
      if (!graph_->traits(expr).complex) return expr;
      return expr == ir::laplace_s        ? std::optional(s)
             : expr == ir::imaginary_unit ? std::optional(j)
                                          : std::nullopt;
    };
    return ir::rewrite(*graph_, std::span(&a.expr, 1), *graph_, replace).front();
  };
  const ir::Expr slope = ir::gradient(*graph_, a.expr, std::array{ir::laplace_s}).front();
  if (const ir::Traits traits = graph_->traits(slope);
      !traits.complex && !traits.frequency_dependent && with(ir::zero, ir::imaginary_unit).is_zero())
    return multiply(of_real({slope, graph_->literal(slope)}), angular_frequency());
  // On the imaginary axis, the conjugate of s is -s.
  const ir::Expr conjugate = with(-ir::laplace_s, -ir::imaginary_unit);
  return {graph_->call(Function::sqrt, graph_->multiply(a.expr, conjugate)), std::nullopt};
}

Value Arithmetic::ramp(const Value& x, const Value& width) const {
  if (literal(width).value_or(1) <= 0) return select(less(no, x), x, no);
  // A width that is a parameter may be zero.
  const Value is_wide = less(no, width);
  const Value line = subtract(x, multiply(constant(0.5), select(is_wide, width, no)));
  const Value parabola = divide(multiply(x, x), select(is_wide, add(width, width), yes));
  return select(less(no, x), select(less(x, width), parabola, line), no);
}

Value Arithmetic::saturate(const Value& x, const Value& limit) const {
  return x.expr.is_zero() ? no : multiply(limit, call(Function::tanh, divide(x, limit)));
}

Value Arithmetic::apply(const Step& step, Arguments arguments) const {
  if (step.text == "/" && arguments[1].expr.is_zero()) throw Fault(step.text, "division by zero");
  const Operation& operation = operation_of(step);
  if (operation.build == interpolate) require_points(step, arguments);
  for (const Value& argument : real_arguments(operation, arguments)) {
    if (is_real(argument)) continue;
    throw Fault(step.text, fmt::format("'{}' needs a real value, and this one depends on 's'", step.text),
                "s is allowed only in arithmetic, powers, abs, sqrt, exp, logarithms, sin, cos, tan, sinh, "
                "cosh and tanh");
  }
  const Value result = operation.build(*this, arguments);
  if (const auto number = literal(result); number && !std::isfinite(*number)) {
    throw Fault(step.text, fmt::format("the result of this '{}' is not a finite real number", step.text));
  }
  return result;
}

}  // namespace symsens::frontend
