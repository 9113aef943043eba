// Resistors, capacitors and inductors, with their models, temperatures, parasitics and couplings.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "frontend/elaborate/branches.hpp"

namespace symsens::frontend {

using ir::Law;
using ir::Quantity;

namespace {

/// The value in PSpice's RES, CAP and IND models is a multiplier. The value in ngspice's R, C and L models is
/// a default.
bool has_multiplier(const ModelValues& model) { return model.type().size() > 1; }

std::optional<Value> take_value(ModelValues& model) {
  std::optional<Value> given;
  for (const char* alias : {"r", "res", "c", "cap", "l", "ind"})
    given = model.has(alias) ? model.take(alias) : given;
  if (given || !has_multiplier(model)) return given;
  return model.take(model.type() == "ind" ? "l" : model.type().substr(0, 1), 1);
}

}  // namespace

Value BranchBuilder::passive_value(const Part& part) {
  const Element& element = *part.element;
  if (!element.model) {
    const Value written = value(part);
    return element.keywords.empty() ? written : math_.multiply(written, passive_factor(part, nullptr));
  }
  ModelValues model = model_values(part);
  const std::optional<Value> given =
      element.value.steps.empty() && !has_multiplier(model) ? take_value(model) : std::nullopt;
  const Value written = given ? parameters_->of_default(part.name, element.name, *given) : value(part);
  return math_.multiply(written, passive_factor(part, &model));
}

Value BranchBuilder::passive_factor(const Part& part) {
  if (!part.element->model) return passive_factor(part, nullptr);
  ModelValues model = model_values(part);
  return passive_factor(part, &model);
}

/// The effect of the temperature, of scale= and of the model's multiplier.
Value BranchBuilder::passive_factor(const Part& part, ModelValues* model) {
  const auto own = [&](const std::string& name) -> std::optional<Value> {
    const Assignment* given = part.element->find(name);
    if (given == nullptr) return std::nullopt;
    const std::string full_name = part.name + '.' + name;
    return parameters_->on_request(full_name, parameters_->evaluate_setting(full_name, given->value),
                                   given->value.text);
  };
  const auto of_model = [&](const std::string& name) {
    return model != nullptr ? model->take(name) : std::nullopt;
  };
  const Value zero = math_.constant(0);
  const Value one = math_.constant(1);
  const auto coefficient = [&](const std::string& name) {
    if (const std::optional<Value> given = own(name)) return *given;
    return model != nullptr ? model->take(name, 0) : zero;
  };
  const Value ambient =
      math_.add(parameters_->value_of(large_signal_->celsius), of_model("t_rel_global").value_or(zero));
  const Value around = of_model("t_abs").value_or(ambient);
  const Value celsius = own("temp").value_or(math_.add(around, own("dtemp").value_or(zero)));
  const Value measured = of_model("t_measured").value_or(math_.constant(large_signal_->nominal_celsius));
  const Value rise = math_.subtract(celsius, of_model("tnom").value_or(measured));
  const Value linear = coefficient("tc1");
  const Value slope = math_.add(linear, math_.multiply(rise, coefficient("tc2")));
  const std::optional<Value> percent = of_model("tce");
  const Value drift = percent ? math_.power(math_.constant(1.01), math_.multiply(*percent, rise))
                              : math_.add(one, math_.multiply(rise, slope));
  Value scale = own("scale").value_or(one);
  if (model != nullptr) {
    if (has_multiplier(*model)) scale = math_.multiply(scale, take_value(*model).value());
    model->reject_others({"r", "res", "c", "cap", "l", "ind", "tc1", "tc2", "kf", "af"},
                         "write the value on the element's card instead");
  }
  const Value factor = math_.multiply(drift, scale);
  if (!std::isfinite(factor.nominal.value()))
    throw Fault(part.element->name, fmt::format("the temperature coefficients of {} overflow", part.name));
  return factor;
}

void BranchBuilder::add_impedance(const Part& part, const Quantity& across, ir::Expr impedance) {
  branch(part, Law::voltage, across, {{impedance, Quantity::current(next())}});
}

/// With ac=, the value on the card applies only to the operating point.
void BranchBuilder::add_resistor(const Part& part) {
  if (part.element->find("ac") == nullptr) return add_impedance(part, part.port(0), passive_value(part).expr);
  const Value factor = passive_factor(part);
  const std::string name = part.name + ".dc";
  const Expression& written = part.element->value;
  if (written.steps.empty())
    throw Fault(part.element->name, fmt::format("{} has no resistance for the operating point", part.name));
  const Value dc = parameters_->on_request(name, parameters_->evaluate_setting(name, written), written.text);
  large_signal_->dc_gains.push_back({next(), parameters_->amount_of(math_.multiply(dc, factor))});
  add_impedance(part, part.port(0), math_.multiply(keyword(part, "ac"), factor).expr);
}

/// XSPICE's potentiometer has the nodes r0, wiper and r1. At the position 0, a linear wiper is at r0.
void BranchBuilder::add_potentiometer(const Part& part) {
  ModelValues model = model_values(part);
  const Value ohms = model_parameter(part, model, "r", 1e5);
  const Value position = model_parameter(part, model, "position", 0.5);
  if (position.nominal < 0 || position.nominal > 1)
    throw Fault(model.where(), fmt::format("the position of {} must be between 0 and 1", part.name));
  const bool is_logarithmic = parameters_->number_of(model.take("log", 0)) != 0;
  const Value decades = math_.multiply(position, model.take("log_multiplier", 1));
  model.reject_others({}, "a potentiometer has r, position, log and log_multiplier");
  const Value lower = is_logarithmic ? math_.power(math_.constant(10), -decades) : position;
  add_impedance(part, part.port(0), math_.multiply(ohms, lower).expr);
  add_impedance(part, Quantity::voltage(part.nodes[1], part.nodes[2]),
                math_.multiply(ohms, math_.subtract(math_.constant(1), lower)).expr);
}

/// As in simulators, a very large conductance holds a voltage, and a very large resistance holds a current.
void BranchBuilder::hold(const Quantity& quantity, const Value& value, Text where) {
  constexpr double stiffness = 1e9;
  ir::BranchId holder = next();
  if (quantity.kind == Quantity::Kind::voltage) {
    network_->branches.push_back({fmt::format(".ic#{}", holder.index()),
                                  Law::current,
                                  quantity.plus,
                                  quantity.minus,
                                  {{ir::zero, quantity}},
                                  false,
                                  report_->locate(where)});
  } else {
    const auto inductor = inductors_.find(quantity.branch.index());
    if (inductor == inductors_.end() || inductor->second.is_variable)
      throw Fault(where, "only the current of a linear inductor can be held");
    holder = inductor->second.branch;
  }
  large_signal_->dc_gains.push_back({holder, {stiffness}});
  add_offset(holder, math_.multiply(math_.constant(-stiffness), value));
}

/// In part libraries, Rpar=0 means that there is no parallel resistor.
bool BranchBuilder::is_connected(const Value& shunt) {
  return shunt.nominal != 0 || parameters_->number_of(shunt) != 0;
}

/// Rpar and Cpar are in parallel with the whole element. A zero-volt branch comes first, so that the
/// element's current includes their currents. Returns the nodes for the rest of the element.
Quantity BranchBuilder::add_parallel_parasitics(const Part& part) {
  const std::optional<Value> resistance = optional_keyword(part, "Rpar");
  const std::optional<Value> capacitance = optional_keyword(part, "Cpar");
  if (!resistance && !capacitance && part.element->find("rlshunt") == nullptr) return part.port(0);
  const Quantity rest = Quantity::voltage(inner_node(part), part.nodes[1]);
  branch(part, Law::voltage, Quantity::voltage(part.nodes[0], rest.plus));
  if (resistance && is_connected(*resistance)) add_impedance(part, rest, resistance->expr);
  if (capacitance) branch(part, Law::current, rest, {{times_s(*capacitance), rest}});
  return rest;
}

void BranchBuilder::add_capacitor(const Part& part) {
  const Value capacitance = part.element->is_variable ? Value() : passive_value(part);
  Quantity rest = add_parallel_parasitics(part);
  const auto in_series = [&](ir::Expr impedance) {
    const Quantity across = Quantity::voltage(rest.plus, inner_node(part));
    add_impedance(part, across, impedance);
    rest.plus = across.minus;
    return across;
  };
  if (const std::optional<Value> resistance = optional_keyword(part, "Rser")) in_series(resistance->expr);
  if (const std::optional<Value> inductance = optional_keyword(part, "Lser")) {
    const Quantity across = in_series(times_s(*inductance));
    const std::optional<Value> shunt = optional_keyword(part, "RLshunt");
    if (shunt && is_connected(*shunt)) add_impedance(part, across, shunt->expr);
  }
  if (part.element->is_variable) return add_variable_reactance(part, Law::current, rest);
  branch(part, Law::current, rest, {{times_s(capacitance), rest}});
}

void BranchBuilder::add_inductor(const Part& part) {
  const std::uint32_t first = next().index();
  const bool is_variable = part.element->is_variable;
  const Value inductance = is_variable ? math_.constant(0) : passive_value(part);
  const std::optional<Value> resistance = optional_keyword(part, "Rser");
  const Quantity rest = add_parallel_parasitics(part);
  const ir::BranchId own = next();
  inductors_.emplace(first, Inductor{inductance, own, resistance ? Text() : part.element->name, is_variable});
  const ir::Expr impedance =
      network_->graph.add(times_s(inductance), resistance ? resistance->expr : ir::zero);
  if (!is_variable) return add_impedance(part, rest, impedance);
  add_variable_reactance(part, Law::voltage, rest);
  if (resistance) network_->branches[own.index()].terms.push_back({impedance, Quantity::current(own)});
}

void BranchBuilder::add_shunts() {
  std::vector<ir::Setting>& options = large_signal_->options;
  const double ohms = ir::nominal_of(options, "rshunt");
  const Value siemens = math_.constant(ir::nominal_of(options, "gshunt") + (ohms != 0 ? 1 / ohms : 0));
  const ir::Expr admittance =
      network_->graph.add(siemens.expr, times_s(math_.constant(ir::nominal_of(options, "cshunt"))));
  // ngspice must not add them again.
  std::erase_if(options, [](const ir::Setting& option) { return option.name.ends_with("shunt"); });
  for (std::size_t n = 1; n < network_->nodes.size() && !admittance.is_zero(); ++n) {
    const ir::CircuitNode& node = network_->nodes[n];
    const Quantity across = Quantity::voltage(ir::NodeId(n), ir::ground);
    if (!node.is_internal)
      network_->branches.push_back({"shunt#" + node.name,
                                    Law::current,
                                    across.plus,
                                    across.minus,
                                    {{admittance, across}},
                                    false,
                                    node.where});
  }
}

void BranchBuilder::add_default_inductor_resistances() {
  constexpr double milliohm = 1e-3;
  for (const auto& [first, inductor] : inductors_) {
    if (inductor.lossless.empty()) continue;
    note(inductor.lossless,
         "as in LTspice, each inductor without Rser= or a coupling has a series resistance of 1 milliohm",
         "remove the resistance with --no-coil-resistance, or for one inductor with Rser=0");
    ir::Branch& own = network_->branches[inductor.branch.index()];
    const Expression resistance{inductor.lossless, {{Step::Kind::number, 0, milliohm, inductor.lossless}}};
    const ir::Expr ohms = parameters_->of_element(own.name + ".Rser", inductor.lossless, resistance).expr;
    if (inductor.is_variable) {
      own.terms.push_back({ohms, Quantity::current(inductor.branch)});
    } else {
      own.terms[0].gain = network_->graph.add(own.terms[0].gain, ohms);
    }
  }
}

}  // namespace symsens::frontend
