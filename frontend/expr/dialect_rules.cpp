#include "frontend/expr/dialect_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "frontend/parse/cards/words.hpp"
#include "frontend/parse/dialect_signs.hpp"
#include "frontend/source/cards.hpp"

namespace symsens::frontend {
namespace {

bool is_power(const Step& step) {
  return step.arguments == 2 && (step.text == "**" || step.text == "^" || is_keyword(step.text, "pow") ||
                                 is_keyword(step.text, "pwr"));
}

/// In LTspice, a value is true only if it is above 0.5.
void apply_ltspice_rules(const Step& step, std::span<Value> arguments, Usage usage, const Arithmetic& math) {
  if (step.text == "^" && !usage.is_in_laplace) {
    throw Fault(step.text, "in an LTspice netlist '^' is an exclusive or, which is not supported",
                "write ** for a power");
  }
  const bool is_logical = step.text == "!" || step.text.starts_with('&') || step.text.starts_with('|');
  if (!is_logical && !is_keyword(step.text, "if")) return;
  for (Value& condition : is_logical ? arguments : arguments.first(1)) {
    if (math.is_real(condition)) condition = math.less(math.constant(0.5), condition);
  }
}

/// What a power makes of a negative base x.
enum class NegativeBase : std::uint8_t {
  exact,           ///< An error unless the exponent is whole.
  magnitude,       ///< |x|^y.
  keeps_sign,      ///< -|x|^y.
  real_part,       ///< |x|^y cos(pi y).
  whole_exponent,  ///< x^int(y).
};

NegativeBase rule_for(const Step& step, Usage usage) {
  using enum NegativeBase;
  const bool is_pwr = is_keyword(step.text, "pwr");
  switch (usage.dialect) {
    case Dialect::automatic: return is_pwr ? magnitude : exact;
    case Dialect::ltspice: return is_pwr ? magnitude : real_part;
    case Dialect::pspice: return magnitude;
    case Dialect::hspice: return is_pwr ? keeps_sign : whole_exponent;
    case Dialect::xyce: return real_part;
    case Dialect::ngspice: break;
  }
  if (usage.is_in_source) return is_pwr ? keeps_sign : magnitude;
  return is_keyword(step.text, "pow") ? exact : magnitude;
}

Value truncated(const Value& y, const Arithmetic& math) {
  const Value whole = math.call(ir::Function::floor, math.absolute(y));
  return math.select(math.less(y, math.constant(0)), -whole, whole);
}

Value power_by_rule(NegativeBase rule, const Value& x, const Value& y, const Arithmetic& math) {
  const Value is_negative = math.less(x, math.constant(0));
  if (rule == NegativeBase::whole_exponent)
    return math.power(x, math.select(is_negative, truncated(y, math), y));
  const Value size = math.power(math.absolute(x), y);
  if (rule == NegativeBase::magnitude) return size;
  const Value factor = rule == NegativeBase::keeps_sign
                           ? math.constant(-1)
                           : math.call(ir::Function::cos, math.multiply(math.constant(std::numbers::pi), y));
  const bool is_imaginary =
      rule == NegativeBase::real_part && std::abs(std::fmod(math.literal(y).value_or(0), 1)) == 0.5;
  return math.select(is_negative, is_imaginary ? math.constant(0) : math.multiply(factor, size), size);
}

support::Diagnostic remark_on(NegativeBase rule, const Step& step, Dialect dialect, const Report& report) {
  const support::Span where = report.locate(step.text);
  if (dialect == Dialect::automatic) {
    return {support::Severity::warning, where,
            rule == NegativeBase::exact
                ? fmt::format(
                      "the base of this '{}' is negative; its sign is kept, but ngspice and PSpice drop it",
                      step.text)
                : "pwr(x,y) is read as |x|**y, but some simulators keep the sign of a negative x",
            "write pwrs(x,y) or abs(x)**y, or name the simulator with --dialect"};
  }
  const char* result = rule == NegativeBase::magnitude    ? "its sign is dropped"
                       : rule == NegativeBase::keeps_sign ? "the result is negative too"
                       : rule == NegativeBase::real_part  ? "the result is the real part of the power"
                                                          : "the exponent is cut to a whole number";
  return {support::Severity::note, where,
          fmt::format("the base of this '{}' is negative, and {}, as in {}", step.text, result,
                      simulator_of(dialect)),
          "to mean the same in every simulator, write pwrs(x,y) or abs(x)**y"};
}

Result real_power(const Step& step, std::span<Value> arguments, Usage usage, const Arithmetic& math,
                  Report& report) {
  using enum NegativeBase;
  const NegativeBase rule = rule_for(step, usage);
  const Value& x = arguments[0];
  const Value& y = arguments[1];
  const double remainder = std::abs(std::fmod(math.literal(y).value_or(NAN), 2));
  const bool is_pwr = is_keyword(step.text, "pwr");
  const bool is_even = remainder == 0 && rule != keeps_sign;
  const bool is_usual = is_even || (remainder == 1 && rule != magnitude);
  if (is_usual && usage.dialect != Dialect::automatic) return {math.power(x, y)};
  // A part's value does not change its sign, so its power keeps the simple form.
  const bool is_positive = x.nominal ? *x.nominal >= 0 : !usage.is_in_source && !is_pwr;
  if (is_positive || is_even || (is_pwr && rule == magnitude && usage.dialect != Dialect::automatic))
    return {math.apply(step, arguments)};
  const Value value = rule == exact ? math.apply(step, arguments) : power_by_rule(rule, x, y, math);
  if (rule == exact && usage.dialect != Dialect::automatic) return {value};
  const bool is_unknown = !x.nominal && !usage.is_in_source;
  return {value, Caution{is_unknown ? math.constant(1) : math.less(x, math.constant(0)),
                         remark_on(rule, step, usage.dialect, report)}};
}

/// In a Laplace expression, sqrt(-1) is j.
std::optional<Value> imaginary_root(const Step& step, std::span<const Value> arguments,
                                    const Arithmetic& math) {
  const bool is_root = arguments.size() == 1 ? is_keyword(step.text, "sqrt")
                                             : is_power(step) && math.literal(arguments[1]) == 0.5;
  if (!is_root || arguments[0].nominal.value_or(0) >= 0) return std::nullopt;
  return math.multiply({ir::imaginary_unit, std::nullopt}, math.call(ir::Function::sqrt, -arguments[0]));
}

}  // namespace

bool is_conditional(const Step& step) {
  return step.arguments == 3 &&
         (step.text == "?" || is_keyword(step.text, "if") || is_keyword(step.text, "ternary_fcn"));
}

void check_power_chain(const Step& previous, const Step& step, Report& report) {
  const auto is_operator = [](const Step& call) { return call.text == "^" || call.text == "**"; };
  // If the earlier step stands to the left, it is a base in brackets.
  if (!is_operator(step) || !is_operator(previous) || previous.text.data() < step.text.data()) return;
  const Text between = spanning(step.text, previous.text);
  const auto count = [&](char bracket) { return std::ranges::count(between, bracket); };
  if (count('(') + count('{') > count(')') + count('}')) return;
  report.warn(report.locate(step.text), "a**b**c is read as a**(b**c), but ngspice reads it as (a**b)**c",
              "add brackets");
}

Result apply_in_dialect(const Step& step, std::span<Value> arguments, Usage usage, const Arithmetic& math,
                        Report& report) {
  if (arguments.empty()) return {math.apply(step, arguments)};
  if (usage.dialect == Dialect::ltspice) apply_ltspice_rules(step, arguments, usage, math);
  if (usage.dialect == Dialect::xyce && is_keyword(step.text, "log"))
    return {math.divide(math.apply(step, arguments), math.constant(std::numbers::ln10))};
  if (usage.is_in_laplace) {
    if (const std::optional<Value> root = imaginary_root(step, arguments, math)) return {*root};
  }
  if (!is_power(step) || !math.is_real(arguments[0]) || !math.is_real(arguments[1]))
    return {math.apply(step, arguments)};
  if (usage.dialect == Dialect::hspice && is_keyword(step.text, "pow") && arguments[1].nominal &&
      std::fmod(*arguments[1].nominal, 1) != 0) {
    report.warn(report.locate(step.text), "as in HSPICE, pow() cuts its exponent to a whole number",
                "write x**y to keep the exponent");
    arguments[1] = truncated(arguments[1], math);
  }
  return real_power(step, arguments, usage, math, report);
}

}  // namespace symsens::frontend
