#include "symsens/circuit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "backend/text/netlist_writer.hpp"
#include "driver/origin.hpp"
#include "driver/preparation.hpp"
#include "driver/request/resolve.hpp"
#include "passes/bias/kernel/motion.hpp"
#include "support/fold_repeats.hpp"
#include "support/ranges.hpp"
#include "support/spice_number.hpp"

namespace symsens {

Circuit::Circuit(ir::Network network) : network_(std::make_shared<ir::Network>(std::move(network))) {}

Circuit::Circuit(frontend::Reading reading, const Origin& origin)
    : network_(std::make_shared<ir::Network>(std::move(reading.network))),
      warnings_(support::transformed(support::fold_repeats(reading.warnings), support::render)),
      files_(std::move(reading.files)),
      constants_(std::move(reading.constants)),
      snapshot_(std::make_shared<const Snapshot>(std::move(reading.snapshot))),
      origin_(std::make_shared<const Origin>(origin)) {
  // A setting that the netlist did not use can still name a parameter of a small-signal model.
  for (const auto& [name, value] : origin.options.settings) {
    if (std::ranges::count(reading.used_settings, name) == 0 &&
        !reading.known_settings.contains(support::fold_case(name)))
      set(name, value);
  }
  for (const auto& [name, value] : origin.changes) set(name, value);
}

Circuit Circuit::read_again(const Origin& origin) const {
  frontend::ReadOptions options = driver::frontend_options(origin.options);
  options.needs_operating_point = origin.needs_operating_point;
  Circuit circuit = prepare(frontend::read_snapshot(*snapshot_, options), origin);
  circuit.files_ = files_;
  return circuit;
}

Circuit Circuit::with_parameters(const std::vector<std::string>& names) const {
  return prepared_for({.variables = names});
}

Circuit Circuit::prepared_for(const Options& options) const {
  if (!origin_) return *this;
  std::vector<std::string> missing;
  if (options.variables) {
    const driver::ParameterNames names(*network_);
    std::ranges::copy_if(*options.variables, std::back_inserter(missing), [&](const std::string& name) {
      return !names.contains(name) && std::ranges::count(origin_->options.parameters, name) == 0;
    });
  }
  const bool lacks_bias = options.operating_point && !network_->bias;
  if (missing.empty() && !lacks_bias) return *this;
  Origin origin = *origin_;
  origin.options.parameters.insert(origin.options.parameters.end(), missing.begin(), missing.end());
  if (lacks_bias) {
    origin.needs_operating_point = true;
    // The first operating point needs a value for each symbol.
    std::ranges::copy(origin.changes, std::back_inserter(origin.options.settings));
  }
  return read_again(origin);
}

bool Circuit::is_nonlinear() const { return network_->bias && network_->bias->is_nonlinear; }

std::string Circuit::netlist() const { return backend::write_netlist(*network_); }

const std::string& Circuit::title() const { return network_->title; }

const std::vector<double>& Circuit::frequencies() const { return network_->frequencies; }

const std::vector<double>& Circuit::required_frequencies() const {
  if (!network_->frequencies.empty()) return network_->frequencies;
  const support::Span& other = network_->other_analysis;
  support::fail(other.file ? other : network_->where,
                other.file
                    ? fmt::format("symsens does not run a {} analysis, and the netlist has no .ac card "
                                  "that gives frequencies",
                                  other.text())
                    : "no frequencies are given",
                "add a card such as '.ac dec 20 10 100k', or pass --freq 1k");
}

std::vector<Parameter> Circuit::parameters() const {
  std::vector<Parameter> parameters;
  for (const ir::Parameter& parameter : network_->parameters) {
    if (!parameter.is_hidden())
      parameters.push_back(
          {parameter.name, parameter.nominal, parameter.is_coupling, Location::at(parameter.where)});
  }
  return parameters;
}

std::vector<Part> Circuit::parts() const {
  std::vector<Part> parts;
  for (const ir::Parameter& parameter : network_->parameters) {
    if (parameter.nominal && parameter.tolerance && parameter.tolerance->amount != 0)
      parts.push_back({parameter.name, *parameter.nominal, *parameter.tolerance});
  }
  return parts;
}

std::vector<Steps> Circuit::steps() const {
  return support::transformed(network_->steps, [](const ir::SteppedParameter& step) {
    return Steps{step.name, step.values, Location::at(step.where)};
  });
}

std::vector<IncludedModel> Circuit::included_models() const {
  return support::transformed(network_->included_models, [](const ir::IncludedModel& model) {
    return IncludedModel{model.instance, model.subcircuit};
  });
}

bool Circuit::is_live(std::string_view parameter) const {
  const auto found =
      std::ranges::find(network_->parameters, support::fold_case(parameter),
                        [](const ir::Parameter& each) { return support::fold_case(each.name); });
  if (found == network_->parameters.end() || found->is_baked_in) return false;
  // A model from ngspice is exact only at the nominal operating point.
  const ir::Bias* bias = network_->bias.get();
  return bias == nullptr || !bias->is_local ||
         !passes::bias::bias_parameters(*bias)[found - network_->parameters.begin()];
}

std::vector<std::string> Circuit::held_parameters() const {
  std::vector<std::string> names;
  for (const ir::Parameter& parameter : network_->parameters) {
    if (parameter.is_baked_in) names.push_back(parameter.name);
  }
  return names;
}

void Circuit::set(std::string_view parameter, double value) {
  const ir::ParameterId id = driver::ParameterNames(*network_).find(parameter);
  driver::require_finite(parameter, value, network_->where);
  if (network_.use_count() > 1) network_ = std::make_shared<ir::Network>(*network_);
  network_->parameters[id.index()].nominal = value;
  if (!origin_) return;
  auto origin = std::make_shared<Origin>(*origin_);
  origin->changes[(*network_)[id].name] = value;
  origin_ = std::move(origin);
}

std::optional<double> parse_number(std::string_view text) { return support::parse_number(text); }

}  // namespace symsens
