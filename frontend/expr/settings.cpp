// The part of Parameters that handles settings: DC values, temperatures, and the numbers in models.

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "frontend/expr/parameters.hpp"
#include "frontend/expr/substitute.hpp"

namespace symsens::frontend {
namespace {

/// The value with each node that `is_fixed` selects replaced by its nominal value.
template <class Predicate>
Value with_fixed(ir::Network& network, const Value& value, const Predicate& is_fixed) {
  ir::Graph& graph = network.graph;
  const auto replace = [&](ir::Expr expr, std::span<const ir::Expr>) -> std::optional<ir::Expr> {
    if (!is_fixed(graph[expr])) return std::nullopt;
    const std::optional<double> nominal = nominal_value(network, expr);
    return nominal ? std::optional(graph.constant(*nominal)) : std::nullopt;
  };
  return {substitute(graph, std::span(&value.expr, 1), graph, replace).front(), value.nominal};
}

}  // namespace

Value Parameters::value_of(ir::Expr expr) const { return {expr, nominal_value(*network_, expr)}; }

Value Parameters::value_of(const ir::Amount& amount) { return {amount.in(network_->graph), amount.nominal}; }

ir::Amount Parameters::amount_of(const Value& value) const {
  return {value.nominal.value(), math_.literal(value) ? std::nullopt : std::optional(value.expr)};
}

Value Parameters::as_setting(const std::string& name, const Value& value) {
  if (math_.literal(value)) return value;
  if (!unnamed_.empty()) {
    std::vector<std::size_t> variates = parameters_in(value);
    std::erase_if(variates, [&](std::size_t p) { return !unnamed_.contains(p); });
    name_variates(name, variates);
  }
  return {network_->graph.stop_gradient(value.expr), value.nominal};
}

Value Parameters::evaluate_setting(const std::string& name, const Expression& expression) {
  // The capacitances of a model have names such as cjo and cgs.
  const bool is_capacitance = std::string_view(name).substr(name.rfind('.') + 1).starts_with('c');
  const Value value = evaluate(expression, is_capacitance ? Measure::reactive : Measure::other);
  if (!value.nominal) {
    throw Fault(expression.text, fmt::format("'{}' must have a numeric value here", expression.text),
                "define the names in this value with .param");
  }
  return as_setting(name, value);
}

/// NamedSettings may have added parameters.
Value Parameters::adopt(const ir::Amount& amount) {
  origins_.resize(network_->parameters.size());
  return {network_->graph.stop_gradient(amount.in(network_->graph)), amount.nominal};
}

Value Parameters::on_request(const std::string& name, const Value& value, Text where) {
  return adopt(named_settings_.of_element(name, amount_of(value), report_->locate(where)));
}

Value Parameters::on_request(const ir::DeviceModel& model, const ir::Setting& setting,
                             const std::string& owner) {
  return adopt(named_settings_.of_model(model, setting, owner));
}

void Parameters::fix_temperature(const Value& celsius) {
  celsius_ = celsius;
  const Definitions& top = *scopes_.front().subcircuit;
  if (const auto own = top.parameter_index.find("temp"); own != top.parameter_index.end()) {
    const Text name = top.parameters[own->second].name;
    if (evaluate({name, {{Step::Kind::name, 0, 0, name}}}).nominal != celsius.nominal) {
      report_->warn(report_->locate(name),
                    fmt::format("this parameter does not set the circuit's temperature, which is {} C",
                                celsius.nominal.value()),
                    "add .temp {temp}");
    }
  } else if (const std::optional<double> given = given_value("temp")) {
    celsius_ = math_.constant(*given);
  }
  has_variable_settings_ = !math_.literal(*celsius_);
}

Value Parameters::request_temperature() {
  if (scopes_.front().subcircuit->parameter_index.contains("temp")) return celsius_.value();
  const std::size_t made = origins_.size();
  celsius_ = adopt(named_settings_.of_element("temp", amount_of(celsius_.value()), network_->where));
  // A definition that was evaluated for a .tol card has the constant temperature in it.
  if (origins_.size() > made) network_->parameters.back().is_baked_in = is_temperature_used_;
  has_variable_settings_ = !math_.literal(*celsius_);
  return *celsius_;
}

/// A request for "temp" must not change the list of parameters. So "R1 a b {1k*(1+temp/100)}" still has the
/// parameter R1, which is multiplied by the relative change of the expression.
Value Parameters::named_with_settings(const std::string& name, const Value& value, Text where,
                                      Origin origin) {
  if (!has_variable_settings_ || !value.nominal) return named(name, value, where, origin);
  const Value fixed =
      with_fixed(*network_, value, [](const ir::Node& node) { return node.op == ir::Op::stop_gradient; });
  const std::size_t made = origins_.size();
  const Value own = named(name, fixed, where, origin);
  if (origins_.size() == made) return value;
  if (fixed.expr == value.expr || given_value(name)) return own;
  const std::vector<std::size_t> variates = parameters_in(fixed);
  const Value drift = with_fixed(*network_, value, [&](const ir::Node& node) {
    return node.op == ir::Op::parameter && std::ranges::count(variates, node.leaf_index()) > 0;
  });
  return value.nominal == 0 ? math_.add(own, drift)
                            : math_.multiply(own, math_.divide(drift, math_.constant(*value.nominal)));
}

Value Parameters::of_default(const std::string& name, Text where, const Value& setting) {
  const bool had_variable_settings = std::exchange(has_variable_settings_, true);
  const Value own = of_element(name, where, setting);
  has_variable_settings_ = had_variable_settings;
  return own;
}

void Parameters::mark_requested() {
  std::unordered_set<std::string> wanted;
  for (const std::string& name : requests_->parameters) wanted.insert(support::fold_case(name));
  if (wanted.empty() && requests_->rules.empty()) return;
  for (std::size_t p = 0; p < origins_.size(); ++p) {
    const ir::Parameter& parameter = network_->parameters[p];
    const ir::OnRequest naming = std::max(parameter.on_request, ir::OnRequest::by_name);
    origins_[p].is_requested = wanted.contains(support::fold_case(parameter.name)) ||
                               std::ranges::any_of(requests_->rules, [&](const ir::Rule& rule) {
                                 return rule.names(parameter.name, naming);
                               });
  }
}

}  // namespace symsens::frontend
