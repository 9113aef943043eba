// The part of Parameters that enters and leaves instances.

#include <fmt/core.h>

#include <cmath>

#include "frontend/expr/parameters.hpp"

namespace symsens::frontend {

void Parameters::open_scope(const Subcircuit& subcircuit, std::string prefix) {
  Scope scope{&subcircuit, std::move(prefix)};
  for (const Assignment& definition : subcircuit.parameters)
    scope.bindings.push_back({&definition, scopes_.size()});
  scopes_.push_back(std::move(scope));
}

void Parameters::enter(const Element& instance, const Subcircuit& subcircuit) {
  const std::size_t outer = scopes_.size() - 1;
  Value copies = multiplicity();
  if (const Assignment* m = instance.find("m"); m != nullptr && is_multiplicity(*m, subcircuit))
    report_->attempt([&] {
      copies = math_.multiply(copies, as_setting(qualified(instance.name) + ".m", multiplier(*m)));
    });
  open_scope(subcircuit, qualified(instance.name) + '.');
  Scope& scope = scopes_.back();
  scope.multiplicity = copies;
  for (const Assignment& argument : instance.keywords) {
    const std::string folded = support::fold_case(argument.name);
    if (const auto declared = subcircuit.parameter_index.find(folded);
        declared != subcircuit.parameter_index.end()) {
      scope.bindings[declared->second] = {&argument, outer};
    } else {
      scope.undeclared.emplace(folded, scope.bindings.size());
      scope.bindings.push_back({&argument, outer});
    }
  }
}

/// If a subcircuit uses `m` without declaring it, `m` is its parameter. In ngspice and HSPICE it is also the
/// number of copies.
bool Parameters::is_multiplicity(const Assignment& m, const Subcircuit& subcircuit) {
  if (subcircuit.parameter_index.contains("m")) return false;
  if (!subcircuit.uses_m || dialect_ == Dialect::ngspice || dialect_ == Dialect::hspice) return true;
  if (dialect_ == Dialect::automatic) {
    report_->warn(report_->locate(m.name),
                  "the subcircuit uses 'm', so it is read as a parameter; ngspice and HSPICE also take it "
                  "for the number of copies",
                  "declare 'm' on the .subckt card, or name the simulator with --dialect");
  }
  return false;
}

Value Parameters::multiplier(const Assignment& argument) {
  const Value value = evaluate(argument.value);
  if (!value.nominal || *value.nominal <= 0 || !std::isfinite(*value.nominal * *multiplicity().nominal))
    throw Fault(argument.value.text, "the multiplicity m must have a finite value above 0");
  return value;
}

void Parameters::leave() {
  const Scope& scope = scopes_.back();
  for (const Binding& argument : std::span(scope.bindings).subspan(scope.subcircuit->parameters.size()))
    report_->attempt([&] { check_undeclared(argument, *scope.subcircuit); });
  scopes_.pop_back();
}

void Parameters::check_undeclared(const Binding& argument, const Subcircuit& subcircuit) {
  const Text name = argument.source->name;
  const bool is_used = argument.state != Binding::State::unseen;
  if (is_keyword(name, "m")) {
    if (!is_used || subcircuit.uses_m) return;
    throw Fault(
        name, "'m' could be the multiplicity or a parameter: the subcircuit uses 'm' but does not declare it",
        "declare 'm' on the .subckt card, or rename the parameter");
  }
  if (is_used) return;
  std::vector<std::string> declared;
  declared.reserve(subcircuit.parameters.size());
  for (const Assignment& parameter : subcircuit.parameters) declared.emplace_back(parameter.name);
  const std::string message = fmt::format("the subcircuit has no parameter '{}'", name);
  if (const std::string near = support::suggest(name, declared); !near.empty())
    throw Fault(name, message, near);
  report_->warn(report_->locate(name), message + ", and no card in the subcircuit uses that name");
}

}  // namespace symsens::frontend
