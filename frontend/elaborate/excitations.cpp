// Independent sources.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "frontend/elaborate/branches.hpp"

namespace symsens::frontend {

using ir::Law;
using ir::Quantity;

namespace {

Measure measure_of(const Element& source) {
  return source.kind == Kind::current_source ? Measure::amperes : Measure::other;
}

}  // namespace

/// Exact at multiples of 90 degrees, so that sources in antiphase cancel exactly.
ir::Expr BranchBuilder::phasor(const Value& degrees) {
  if (const auto angle = math_.literal(degrees); angle && std::fmod(*angle, 90) == 0) {
    constexpr std::array quadrants{ir::one, ir::imaginary_unit, -ir::one, -ir::imaginary_unit};
    return quadrants.at(static_cast<std::size_t>(std::fmod(*angle, 360) / 90 + 4) % 4);
  }
  const Value radians = math_.multiply(degrees, math_.constant(std::numbers::pi / 180));
  const ir::Expr real = math_.call(ir::Function::cos, radians).expr;
  return network_->graph.multiply_add(ir::imaginary_unit, math_.call(ir::Function::sin, radians).expr, real);
}

/// Without a DC value, a simulator starts from the waveform's value at time 0.
std::optional<Value> BranchBuilder::written_dc_value(const Element& source) {
  if (const Assignment* dc = source.find("dc")) return parameters_->evaluate(dc->value, measure_of(source));
  const std::string form = support::fold_case(source.form);
  if (form.empty() || form == "am" || form == "trnoise") return math_.constant(0);
  if (form == "wavefile" || form == "trrandom") return std::nullopt;
  const auto argument = [&](std::size_t i) -> std::optional<Value> {
    try {
      if (i >= source.arguments.size()) return std::nullopt;
      return parameters_->evaluate(parse_expression(source.arguments[i]), measure_of(source));
    } catch (const Fault&) {
      // A linear circuit does not need the waveform, so an invalid argument is not an error.
      return std::nullopt;
    }
  };
  const std::optional<Value> first = argument(form == "pwl" ? 1 : 0);
  constexpr std::size_t phase = 5;
  if (!first || !form.starts_with("sin") || source.arguments.size() <= phase) return first;
  const std::optional<Value> amplitude = argument(1);
  const std::optional<Value> degrees = argument(phase);
  if (!amplitude || !degrees) return std::nullopt;
  const Value radians = math_.multiply(*degrees, math_.constant(std::numbers::pi / 180));
  return math_.add(*first, math_.multiply(*amplitude, math_.call(ir::Function::sin, radians)));
}

std::optional<Value> BranchBuilder::dc_value(const Part& part) {
  const std::string name = part.name + ".dc";
  std::optional<Value> value = written_dc_value(*part.element);
  if (!value || !value->nominal) {
    const std::optional<double> given = parameters_->given_value(name);
    if (!given) return std::nullopt;
    value = math_.constant(*given);
  }
  const Value setting =
      parameters_->as_setting(name, parameters_->with_tolerance(*value, part.element->tolerance));
  return parameters_->on_request(name, setting, part.element->name);
}

void BranchBuilder::add_offset(ir::BranchId branch, const std::optional<Value>& value) {
  if (!value || !value->nominal) return large_signal_->offsets.push_back({branch, std::nullopt});
  if (!value->expr.is_zero()) large_signal_->offsets.push_back({branch, parameters_->amount_of(*value)});
}

void BranchBuilder::add_source(const Part& part, Law law) {
  std::vector<ir::Term> terms;
  if (!part.element->value.steps.empty()) {
    ir::Expr amplitude = parameters_->evaluate(part.element->value, measure_of(*part.element)).expr;
    if (const Assignment* phase = part.element->find("phase")) {
      amplitude = network_->graph.multiply(amplitude, phasor(parameters_->evaluate(phase->value)));
    }
    if (!amplitude.is_zero()) terms.push_back({amplitude, Quantity()});
  }
  const std::optional<Value> resistance = optional_keyword(part, "Rser");
  const Quantity across = add_parallel_parasitics(part);
  if (resistance) terms.push_back({resistance->expr, Quantity::current(next())});
  const std::optional<Value> dc = dc_value(part);
  const bool is_load = part.element->is_variable && dc;
  if (is_load) {
    // The current of LTspice's load falls below 0.5 V, and has the slope of 4 times its value per volt at 0
    // V.
    const Value knee = math_.constant(0.5);
    const Value fall =
        math_.multiply(math_.constant(4), math_.ramp(math_.subtract(knee, placeholder(0)), knee));
    add_conductor(part, across, math_.multiply(*dc, math_.subtract(math_.constant(1), fall)), "g");
    network_->branches.back().terms = std::move(terms);
  } else {
    add_offset(next(), dc);
    branch(part, law, across, std::move(terms));
  }
  network_->branches.back().is_source = true;
}

}  // namespace symsens::frontend
