// Random functions, and tolerances on elements whose values are expressions.
//
// Each call of a random function such as mc() creates a variate: a parameter that is a factor near 1 or a
// term near 0. If the enclosing value is a linear function of that one variate, the value becomes an ordinary
// parameter with a tolerance, and the variate is removed. Otherwise the variate stays, so every expression is
// sampled as it is written.
//
// In ngspice, HSPICE and Xyce, a definition that calls a statistical function such as agauss() has a new
// value at each use. The definition then keeps its parameter, and each use gets copies of the variates.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "frontend/expr/parameters.hpp"
#include "frontend/expr/substitute.hpp"
#include "ir/graph/cone.hpp"

namespace symsens::frontend {
namespace {

struct RandomFunction {
  std::string_view name;
  std::size_t arguments = 0;
  Distribution distribution = Distribution::uniform;
  /// Whether the spread is relative to the first argument.
  bool is_factor = false;

  /// The others are the statistical functions of HSPICE.
  bool is_from_ltspice() const { return arguments == 1 || name == "mc"; }
};

constexpr auto random_functions = std::to_array<RandomFunction>({{"mc", 2, Distribution::uniform, true},
                                                                 {"unif", 2, Distribution::uniform, true},
                                                                 {"gauss", 2, Distribution::normal, true},
                                                                 {"gauss", 3, Distribution::normal, true},
                                                                 {"aunif", 2, Distribution::uniform},
                                                                 {"agauss", 2, Distribution::normal},
                                                                 {"agauss", 3, Distribution::normal},
                                                                 {"limit", 2, Distribution::extremes},
                                                                 {"flat", 1, Distribution::uniform},
                                                                 {"gauss", 1, Distribution::normal}});

/// NaN if an argument has no value.
double reach_of(const RandomFunction& function, std::span<const Value> arguments) {
  const double spread = arguments[arguments.size() == 1 ? 0 : 1].nominal.value_or(NAN);
  const double sigmas = arguments.size() == 3 ? arguments[2].nominal.value_or(NAN) : 1;
  return std::abs(function.distribution == Distribution::normal ? 3 * spread / sigmas : spread);
}

/// The slope of an expression that is linear in its only parameter. NaN for any other expression.
double slope_of(const ir::Graph& graph, ir::Expr root) {
  const ir::Cone cone(graph, std::span(&root, 1));
  std::vector<double> slopes;
  const auto slope = [&](ir::Expr e) { return slopes[cone.position(e)] * (e.negated() ? -1 : 1); };
  const auto constant = [&](ir::Expr e) { return graph.literal(e).value_or(NAN); };
  for (const ir::Expr expr : cone.nodes()) {
    const ir::Node node = graph[expr];
    const auto [a, b, unused] = node.slots;
    slopes.push_back(node.op == ir::Op::constant    ? 0
                     : node.op == ir::Op::parameter ? 1
                     : node.op == ir::Op::add       ? slope(a) + slope(b)
                     : node.op == ir::Op::divide    ? slope(a) / constant(b)
                     : node.op != ir::Op::multiply  ? NAN
                     : graph.literal(a)             ? constant(a) * slope(b)
                                                    : slope(a) * constant(b));
  }
  return slope(root);
}

}  // namespace

std::vector<std::size_t> Parameters::parameters_in(const Value& value) const {
  const ir::Graph& graph = network_->graph;
  std::vector<std::size_t> found;
  for (const ir::Cone cone(graph, std::span(&value.expr, 1)); const ir::Expr expr : cone.nodes()) {
    if (graph[expr].op == ir::Op::parameter) found.push_back(graph[expr].leaf_index());
  }
  return found;
}

Value Parameters::create_variate(std::string name, double nominal, Text where) {
  const Value variate = create(std::move(name), nominal, where, {});
  network_->parameters.back().is_variate = true;
  return variate;
}

Value Parameters::randomize(const Step& step, std::span<const Value> arguments, const Value& centre) {
  const auto* const function = std::ranges::find_if(random_functions, [&](const RandomFunction& each) {
    return each.arguments == arguments.size() && is_keyword(step.text, each.name);
  });
  if (function == random_functions.end()) return centre;
  const double reach = reach_of(*function, arguments);
  if (!std::isfinite(reach)) {
    network_->lost_tolerances.push_back(
        {support::Severity::warning, report_->locate(step.text),
         "the spread of this random function has no finite value, so the nominal value is always used"});
  }
  if (!std::isfinite(reach) || reach == 0) return centre;
  for (const Value& spread : arguments.subspan(arguments.size() == 1 ? 0 : 1)) number_of(spread);
  unnamed_.emplace(network_->parameters.size(),
                   Unnamed{function->name, function->is_factor || arguments.size() == 1});
  const Value variate = create_variate(fmt::format("{}#{}", function->name, ++random_calls_),
                                       function->is_factor ? 1 : 0, step.text);
  network_->parameters.back().tolerance = {reach, function->is_factor, function->distribution};
  network_->parameters.back().is_drawn_in_steps = function->is_from_ltspice();
  if (!function->is_from_ltspice()) frames_.back().variates.push_back(network_->parameters.size() - 1);
  return function->is_factor ? math_.multiply(centre, variate) : math_.add(centre, variate);
}

Value Parameters::with_tolerance(const Value& value, Text percent) try {
  if (percent.empty()) return value;
  const double share = number(percent.substr(0, percent.find('%'))) / 100;
  if (share < 0 || share > 1) throw Fault(percent, "it is not between 0 and 100 percent");
  if (share == 0) return value;
  unnamed_.emplace(network_->parameters.size(), Unnamed{"tol"});
  const Value factor = create_variate(fmt::format("tol#{}", ++random_calls_), 1, percent);
  network_->parameters.back().tolerance = {share};
  return math_.multiply(value, factor);
} catch (const Fault& fault) {
  network_->lost_tolerances.push_back({support::Severity::warning, report_->locate(percent),
                                       fmt::format("this tolerance is not applied: {}", fault.what()),
                                       "write tol=5 for 5 %"});
  return value;
}

/// The arguments of an instance and Xyce's global parameters have one value. So has a definition whose
/// tolerance a rule replaces.
bool Parameters::draws_for_each_use(Place place, const std::string& name) const {
  const Scope& scope = scopes_[place.scope];
  const Binding& definition = scope.bindings[place.index];
  return dialect_ != Dialect::ltspice && definition.written_in == place.scope &&
         !scope.subcircuit->global_parameters.contains(place.index) &&
         std::ranges::none_of(requests_->rules, [&](const ir::Rule& rule) { return rule.matches(name); });
}

Value Parameters::named_with_draws(Binding& definition, const std::string& name, const Value& value,
                                   Origin origin, std::span<const std::size_t> variates) {
  const std::size_t first = draws_.size();
  for (const std::size_t p : variates)
    draws_.push_back({p, unnamed_.at(p).function, *network_->parameters[p].tolerance});
  const std::size_t own = network_->parameters.size();
  const Value result = named_with_settings(name, value, definition.source->name, origin);
  for (std::size_t i = first; i < draws_.size(); ++i) {
    definition.draws.push_back(i);
    if (network_->parameters[draws_[i].parameter].tolerance) continue;
    draws_[i].parameter = own;
    draws_[i].tolerance = *std::exchange(network_->parameters[own].tolerance, std::nullopt);
  }
  return result;
}

Value Parameters::drawn_again(const Binding& definition) {
  if (definition.draws.empty()) return definition.value;
  ir::Graph& graph = network_->graph;
  std::map<ir::Expr, ir::Expr> images;
  for (const std::size_t i : definition.draws) {
    Draw& draw = draws_[i];
    const bool is_variate = network_->parameters[draw.parameter].is_variate;
    if (!std::exchange(draw.is_used, true) && is_variate) continue;
    const bool is_factor = draw.tolerance.is_relative;
    draw.copies.push_back(network_->parameters.size());
    unnamed_.emplace(draw.copies.back(), Unnamed{draw.function, is_factor});
    const ir::Expr copy =
        create_variate(fmt::format("{}#{}", draw.function, ++random_calls_), is_factor ? 1 : 0, {}).expr;
    network_->parameters.back().tolerance = draw.tolerance;
    network_->parameters.back().where = network_->parameters[draw.parameter].where;
    const ir::Expr old = graph.parameter(ir::ParameterId(draw.parameter));
    images[old] = is_variate ? copy : is_factor ? graph.multiply(old, copy) : graph.add(old, copy);
  }
  const auto replace = [&](ir::Expr expr, std::span<const ir::Expr>) {
    const auto found = images.find(expr);
    return found == images.end() ? std::nullopt : std::optional(found->second);
  };
  return {substitute(graph, std::span(&definition.value.expr, 1), graph, replace).front(),
          definition.value.nominal};
}

/// A definition with only one use carries its tolerance itself.
void Parameters::merge_single_draws() {
  for (const Draw& draw : draws_) {
    ir::Parameter& own = network_->parameters[draw.parameter];
    if (own.is_variate || draw.copies.size() != 1) continue;
    own.tolerance = std::exchange(network_->parameters[draw.copies[0]].tolerance, std::nullopt);
    origins_[draw.copies[0]].is_dropped = true;
  }
}

void Parameters::name_variates(const std::string& owner, std::span<const std::size_t> variates) {
  for (std::size_t i = 0; i < variates.size(); ++i) {
    network_->parameters[variates[i]].name =
        fmt::format("{}.{}{}", owner, unnamed_.extract(variates[i]).mapped().function,
                    variates.size() > 1 ? std::to_string(i + 1) : "");
  }
}

Value Parameters::named(const std::string& name, const Value& value, Text where, Origin origin) {
  if (math_.literal(value)) return create(name, value.nominal, where, origin);
  if (unnamed_.empty()) return value;
  std::vector<std::size_t> variates = parameters_in(value);
  const bool has_others = std::erase_if(variates, [&](std::size_t p) { return !unnamed_.contains(p); }) > 0;
  if (has_others || !value.nominal || variates.empty()) {
    name_variates(name, variates);
    return value;
  }
  const double nominal = *value.nominal;
  const Value own = create(name, nominal, where, origin);
  const double slope = variates.size() == 1 ? slope_of(network_->graph, value.expr) : NAN;
  if (std::isnan(slope)) {
    name_variates(name, variates);
    return nominal == 0 ? math_.add(own, value)
                        : math_.multiply(own, math_.divide(value, math_.constant(nominal)));
  }
  Tolerance tolerance = *std::exchange(network_->parameters[variates[0]].tolerance, std::nullopt);
  tolerance.is_relative = unnamed_.extract(variates[0]).mapped().scales && nominal != 0;
  tolerance.amount *= std::abs(tolerance.is_relative ? slope / nominal : slope);
  network_->parameters.back().tolerance = tolerance;
  network_->parameters.back().is_drawn_in_steps = network_->parameters[variates[0]].is_drawn_in_steps;
  return own;
}

/// The factor gets its tolerance when all rules are applied.
Value Parameters::with_own_factor(const std::string& name, const Value& value, Text where) {
  const std::vector<ir::Rule>& rules = requests_->rules;
  const auto rule =
      std::find_if(rules.rbegin(), rules.rend(), [&](const ir::Rule& r) { return r.matches(name); });
  if (rule == rules.rend()) return value;
  const std::vector<std::size_t> inside = parameters_in(value);
  for (const std::size_t p : inside) {
    ir::Parameter& used = network_->parameters[p];
    if (!used.is_variate || !used.name.starts_with(name + '.')) continue;
    if (!rule->is_from_caller) return value;
    used.tolerance.reset();
  }
  for (const std::size_t p : inside) {
    const ir::Parameter& used = network_->parameters[p];
    if (used.is_hidden() || !rule->matches(used.name)) continue;
    if (is_keyword(used.name, support::fold_case(name))) return value;
    network_->lost_tolerances.push_back(
        {support::Severity::note, report_->locate(where),
         fmt::format("{} varies with '{}', and gets no additional tolerance of its own", name, used.name),
         fmt::format("to make the parts vary independently, use a pattern that does not match '{}'",
                     used.name)});
    return value;
  }
  const std::string own = name + std::string(ir::factor_suffix);
  return rule->says.tolerance.is_relative ? math_.multiply(value, create_variate(own, 1, where))
                                          : math_.add(value, create_variate(own, 0, where));
}

Value Parameters::lot_variate(std::string_view number, Distribution distribution, Text where) {
  const std::string name = fmt::format("lot{}.{}", number, name_of(distribution));
  const auto [entry, is_new] = lots_.try_emplace(name);
  if (is_new) {
    entry->second = create_variate(name, 0, where);
    network_->parameters.back().tolerance = {1, false, distribution};
  }
  return entry->second;
}

std::optional<double> Parameters::number_of(const Value& value) {
  if (math_.literal(value)) return value.nominal;
  for (const std::size_t p : parameters_in(value)) network_->parameters[p].is_baked_in = true;
  return value.nominal;
}

}  // namespace symsens::frontend
