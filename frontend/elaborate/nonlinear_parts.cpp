// Elements with a fixed nonlinear law, and passive elements whose values depend on voltages or currents.

#include <fmt/core.h>
#include <cmath>

#include "frontend/elaborate/branches.hpp"
#include "frontend/elaborate/switch_law.hpp"

namespace symsens::frontend {

using ir::Law;
using ir::Quantity;

void BranchBuilder::add_controlled_switch(const Part& part) {
  const Element& element = *part.element;
  ModelValues model = model_values(part);
  Quantity across = part.port(0);
  if (const std::optional<Value> henries = model.take("lser"); henries && is_connected(*henries)) {
    across.plus = inner_node(part);
    add_impedance(part, Quantity::voltage(part.nodes[0], across.plus), times_s(*henries));
  }
  Dependence dependence = start_dependence(part, Law::current, across);
  dependence.controls = {across};
  dependence.controls.push_back(element.references.empty() ? Control(part.port(1)) : element.references[0]);
  dependence.link.gain =
      switch_current(std::move(model), !element.form.empty(), placeholder(0), placeholder(1), math_);
  dependences_.push_back(std::move(dependence));
}

void BranchBuilder::add_idealised_diode(const Part& part) {
  const Value amperes = idealised_diode_current(model_values(part), placeholder(0), math_);
  add_conductor(part, part.port(0), amperes, "gd");
}

void BranchBuilder::add_conductor(const Part& part, const Quantity& across, const Value& amperes,
                                  std::string_view slope) {
  Dependence dependence = start_dependence(part, Law::current, across);
  dependence.controls = {across};
  dependence.link.gain = amperes;
  dependence.slope = slope;
  dependences_.push_back(std::move(dependence));
}

/// LTspice's op-amp models clamp inner nodes with this form of G source. It is off in normal operation.
void BranchBuilder::add_square_law(const Part& part) {
  const Assignment& given = *part.element->find("dir");
  const double sign = parameters_->number(given.value.text);
  if (std::abs(sign) != 1) throw Fault(given.name, "dir must be 1 or -1");
  if (part.element->value.steps.empty() || part.element->find("laplace") != nullptr)
    throw Fault(given.name, fmt::format("with dir=, {} needs a gain that is a number", part.name));
  const Value gain = parameters_->evaluate_setting(part.name, part.element->value);
  const Assignment* threshold = part.element->find("vto");
  const Value start = threshold != nullptr
                          ? parameters_->evaluate_setting(part.name + ".vto", threshold->value)
                          : math_.constant(0);
  const Value excess = math_.ramp(math_.multiply(math_.constant(sign), math_.subtract(placeholder(0), start)),
                                  math_.constant(0));
  Dependence dependence = start_dependence(part, Law::current, part.port(0));
  dependence.controls = {part.port(1)};
  dependence.slope = "gm";
  dependence.link.gain =
      math_.multiply(math_.multiply(math_.constant(sign), gain), math_.multiply(excess, excess));
  dependence.cautions.push_back(
      {excess,
       {support::Severity::warning, report_->locate(given.name),
        fmt::format(
            "{} conducts at the operating point, and LTspice does not document its law; a square law is used",
            part.name),
        "in an amplifier's model, this usually means that the output is at a supply rail"}});
  dependences_.push_back(std::move(dependence));
}

void BranchBuilder::add_variable_resistor(const Part& part) {
  Dependence dependence = start_dependence(part, Law::current, part.port(0));
  dependence.controls = {part.port(0)};
  dependence.slope = "g";
  const Value ohms = evaluate_with_probes(part, dependence);
  dependence.link.gain = math_.divide(placeholder(0), math_.multiply(ohms, passive_factor(part)));
  dependences_.push_back(std::move(dependence));
}

/// The law is the derivative of the charge or the flux. If the card gives the capacitance or the inductance,
/// the law is that value times the derivative of the voltage or the current. An inner node then has this
/// derivative as its voltage.
void BranchBuilder::add_variable_reactance(const Part& part, Law law, const Quantity& across) {
  const Quantity own = law == Law::current ? across : Quantity::current(next());
  Dependence dependence = start_dependence(part, law, across);
  dependence.slope = law == Law::current ? "c" : "l";
  const bool is_integral = !part.element->form.empty();
  if (is_integral) {
    dependence.controls = {own};
    dependence.filter = ir::laplace_s;
  } else {
    const Quantity rate = Quantity::voltage(inner_node(part), ir::ground);
    branch(part, Law::voltage, rate, {{ir::laplace_s, own}});
    dependence.controls = {rate};
  }
  const Value value = math_.multiply(evaluate_with_probes(part, dependence), passive_factor(part));
  dependence.link.gain = is_integral ? value : math_.multiply(value, placeholder(0));
  dependences_.push_back(std::move(dependence));
}

}  // namespace symsens::frontend
