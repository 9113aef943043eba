#include "driver/request/resolve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "driver/request/dc_outputs.hpp"
#include "driver/request/test_ports.hpp"
#include "frontend/read.hpp"
#include "ir/network/gains.hpp"

namespace symsens::driver {
namespace {

std::vector<std::string> expand_outputs(const ir::Network& network, std::span<const std::string> outputs) {
  std::vector<std::string> expanded;
  for (const std::string& text : outputs) {
    if (support::fold_case(text) != "v(*)") {
      expanded.push_back(text);
      continue;
    }
    for (const ir::CircuitNode& node : std::span(network.nodes).subspan(1)) {
      if (!node.is_internal) expanded.push_back(fmt::format("V({})", node.name));
    }
  }
  return expanded;
}

/// A problem with just its network and ports.
passes::Problem resolve_ports(const ir::Network& network, const Options& options, Outputs wanted) {
  passes::Ports ports;
  if (options.operating_point) {
    for (const auto& output : dc_outputs(network, options.outputs))
      ports.outputs.push_back({output.name, {}, network.where});
    return {network, std::move(ports)};
  }
  if (!options.input.empty()) ports.input = find_source(network, options.input);
  std::vector<std::string> texts = expand_outputs(network, options.outputs);
  const std::size_t max_outputs = wanted == Outputs::all     ? std::numeric_limits<std::size_t>::max()
                                  : wanted == Outputs::first ? 1
                                                             : 0;
  texts.resize(std::min(texts.size(), max_outputs));
  if (std::ranges::any_of(texts, is_impedance)) {
    const auto whole = std::make_shared<const ir::Network>(with_test_ports(network, ports.input, texts));
    return {.network = *whole, .ports = {.outputs = whole->outputs}, .owned_network = whole};
  }
  ports.outputs = support::transformed(
      texts, [&](const std::string& text) { return frontend::resolve_output(network, text); });
  if (options.outputs.empty()) ports.outputs = network.outputs;
  ports.outputs.resize(std::min(ports.outputs.size(), max_outputs));
  if (ports.outputs.empty() && wanted != Outputs::none) {
    support::fail(network.where, "no output is named",
                  "give one with --out 'V(node)', or add a line '.output V(node)'");
  }
  return {network, std::move(ports)};
}

std::vector<ir::ParameterId> resolve_variables(const ir::Network& network, const Options& options) {
  std::vector<ir::ParameterId> variables;
  if (!options.variables) {
    for (std::size_t i = 0; i < network.parameters.size(); ++i) {
      if (!network.parameters[i].is_hidden()) variables.emplace_back(i);
    }
    return variables;
  }
  const ParameterNames names(network);
  std::vector<bool> is_taken(network.parameters.size());
  for (const std::string& name : *options.variables) {
    variables.push_back(names.find(name));
    if (is_taken[variables.back().index()]) {
      support::fail(network.where, fmt::format("the parameter '{}' is listed twice", name),
                    "list each parameter once");
    }
    is_taken[variables.back().index()] = true;
  }
  return variables;
}

void require_values(const ir::Network& network, std::span<const ir::ParameterId> exempt) {
  constexpr std::size_t max_reported = 20;
  std::vector<bool> is_exempt(network.parameters.size());
  for (const ir::ParameterId id : exempt) is_exempt[id.index()] = true;
  std::vector<support::Diagnostic> faults;
  for (std::size_t i = 0; i < is_exempt.size() && faults.size() < max_reported; ++i) {
    const ir::Parameter& parameter = network.parameters[i];
    if (parameter.nominal || is_exempt[i]) continue;
    faults.push_back({support::Severity::error, parameter.where,
                      fmt::format("'{}' has no value", parameter.name),
                      fmt::format("give it a value in the netlist, or with --set {}=VALUE", parameter.name)});
  }
  if (!faults.empty()) support::fail(faults);
}

/// With the operating point held, a parameter that acts only through that point would silently have no
/// effect.
void require_direct_effect(const ir::Network& network, std::span<const ir::ParameterId> variables) {
  const std::vector<bool> is_indirect = acts_only_through_bias(network);
  for (const ir::ParameterId id : variables) {
    if (!is_indirect[id.index()]) continue;
    support::fail(
        network[id].where,
        fmt::format("'{}' acts only through the operating point, which is held here", network[id].name),
        "use it with eval, op, tolerance, poles or mc, and without --hold-bias; or give it a value with "
        "--set");
  }
}

passes::TuningDomain tuning_domain(const ir::Network& network, const Options& options) {
  passes::TuningDomain domain{.band = {1, 1e6}};
  for (const ir::Parameter& parameter : network.parameters) {
    // Each symbol gets a different value, so that no difference of two symbols is zero by accident.
    const double stand_in = 0.5 + 0.25 * std::sin(static_cast<double>(domain.values.size() + 1));
    domain.values.push_back(parameter.nominal.value_or(stand_in));
  }
  // The band includes the netlist's band, so that a request inside that band always gives the same kernel.
  std::vector<double> frequencies = network.frequencies;
  frequencies.insert(frequencies.end(), options.frequencies.begin(), options.frequencies.end());
  std::erase_if(frequencies, [](double f) { return !std::isfinite(f) || f <= 0; });
  if (!frequencies.empty()) domain.band = {std::ranges::min(frequencies), std::ranges::max(frequencies)};
  return domain;
}

}  // namespace

std::vector<bool> acts_only_through_bias(const ir::Network& network) {
  std::vector<bool> result(network.parameters.size());
  if (!network.bias || !network.bias->is_nonlinear) return result;
  const std::vector<bool> is_in_gain = ir::parameters_in_gains(network);
  for (std::size_t p = 0; p < result.size(); ++p)
    result[p] = network.parameters[p].is_hidden() && !is_in_gain[p];
  return result;
}

ParameterNames::ParameterNames(const ir::Network& network) : network_(network) {
  for (std::size_t i = 0; i < network.parameters.size(); ++i) {
    by_folded_name_.emplace(support::fold_case(network.parameters[i].name), i);
  }
}

ir::ParameterId ParameterNames::find(std::string_view name) const {
  const auto found = by_folded_name_.find(support::fold_case(name));
  if (found != by_folded_name_.end()) return found->second;
  const std::vector<std::string> names = support::transformed(network_.parameters, &ir::Parameter::name);
  const std::string suggestion = support::suggest(name, names);
  support::fail(network_.where, fmt::format("there is no parameter named '{}'", name),
                !suggestion.empty() ? suggestion
                : names.empty()     ? "the circuit has no parameters"
                                    : "the parameters are " + support::list_in_words(names));
}

passes::Problem resolve(const ir::Network& network, const Options& options, Symbols symbols,
                        Outputs outputs) {
  if (options.order < 0 || options.order > 2) {
    support::fail({}, fmt::format("there are no derivatives of order {}", options.order),
                  "the order is 0, 1 or 2");
  }
  if (const std::size_t bits = options.max_vector_bits;
      bits != 0 && bits != 128 && bits != 256 && bits != 512)
    support::fail({}, fmt::format("there are no vectors of {} bits", bits), "the width is 128, 256 or 512");
  if (options.method == Method::eliminate && options.form != Form::automatic) {
    support::fail({}, "the Hoang and Bode forms are forms of extraction",
                  "leave out --form, or use --method extract");
  }
  if (options.operating_point &&
      (symbols == Symbols::allowed || options.hold_bias || options.by_s || !options.input.empty())) {
    support::fail(network.where, "values of the operating point need a kernel that solves for that point",
                  "leave out --hold-bias, --in and --delay; formulas and generated C have no DC values");
  }
  passes::Problem problem = resolve_ports(network, options, outputs);
  problem.variables = resolve_variables(network, options);
  if (options.hold_bias || symbols == Symbols::allowed) require_direct_effect(network, problem.variables);
  problem.domain = tuning_domain(network, options);
  problem.order = options.order;
  problem.effort = options.effort;
  problem.form = options.form;
  problem.by_s = options.by_s;
  problem.sideband = options.sideband;
  if (options.sideband != 0 && !network.clock) {
    support::fail(network.where, "a circuit without switches has no sidebands", "leave out --sideband");
  }
  require_values(network,
                 symbols == Symbols::allowed ? problem.variables : std::span<const ir::ParameterId>());
  return problem;
}

void require_derivable(const passes::Problem& problem, Method method) {
  constexpr std::size_t max_results = 2'000'000;
  if (const std::size_t results = problem.result_list().size(); results > max_results) {
    support::fail(problem.network.where,
                  fmt::format("each point would have {} results, and the limit is {}", results, max_results),
                  "name fewer parameters with --wrt, or fewer outputs, or lower --order");
  }
  if (method == Method::liou && !problem.network.clock)
    support::fail(problem.network.where, "Liou's method is for circuits with switches",
                  "choose another method");
}

Signature signature_of(const passes::Problem& problem) {
  Signature signature{
      .outputs = support::transformed(problem.ports.outputs, &ir::Output::name),
      .layout = {problem.ports.outputs.size(), problem.variables.size(), problem.order, problem.by_s}};
  for (const ir::ParameterId id : problem.variables) {
    signature.parameters.push_back(problem.network[id].name);
    signature.nominal.push_back(problem.network[id].nominal.value_or(NAN));
  }
  return signature;
}

}  // namespace symsens::driver
