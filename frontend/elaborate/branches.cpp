#include "frontend/elaborate/branches.hpp"
#include "frontend/elaborate/frequency_table.hpp"

#include <fmt/core.h>

#include <cmath>

namespace symsens::frontend {
namespace {

using ir::Law;
using ir::Quantity;

}  // namespace

void BranchBuilder::add(const Element& element, std::span<const ir::NodeId> nodes) {
  const Part part{&element, nodes, parameters_->qualified(element.name)};
  if (element.kind == Kind::coupling) return add_coupling(part);
  if (element.kind == Kind::device) return add_device(part);
  Value copies = parameters_->multiplicity();
  if (const Assignment* m = element.find("m")) {
    copies = math_.multiply(copies, parameters_->evaluate(m->value));
    if (copies.nominal.value_or(1) < 0)
      throw Fault(m->name, fmt::format("{} has a negative multiplicity m", part.name));
  }
  if (copies.expr.is_zero()) return;
  const std::uint32_t first = next().index();
  add_one(part);
  for (std::uint32_t i = first; i < next().index() && copies.expr != ir::one; ++i) copies_.emplace(i, copies);
}

void BranchBuilder::add_one(const Part& part) {
  const Element& element = *part.element;
  const Quantity own = part.port(0);
  switch (element.kind) {
    case Kind::resistor: return element.is_variable ? add_variable_resistor(part) : add_resistor(part);
    case Kind::potentiometer: return add_potentiometer(part);
    case Kind::conductance: return branch(part, Law::current, own, {{value(part).expr, own}});
    case Kind::capacitor: return add_capacitor(part);
    case Kind::inductor: return add_inductor(part);
    case Kind::voltage_source: return add_source(part, Law::voltage);
    case Kind::current_source: return add_source(part, Law::current);
    case Kind::vcvs: return branch(part, Law::voltage, own, {{value(part).expr, part.port(1)}});
    case Kind::vccs: return branch(part, Law::current, own, {{value(part).expr, part.port(1)}});
    case Kind::ccvs: return add_current_controlled(part, Law::voltage);
    case Kind::cccs: return add_current_controlled(part, Law::current);
    case Kind::nullor: return add_nullor(part, own, part.port(1));
    case Kind::nullator: return branch(part, Law::nullator, own);
    case Kind::norator: return branch(part, Law::norator, own);
    case Kind::voltage_mirror: return branch(part, Law::voltage_mirror, own);
    case Kind::current_mirror: return branch(part, Law::current_mirror, own);
    case Kind::opamp: return add_opamp(part);
    case Kind::gyrator: return add_gyrator(part);
    case Kind::transformer: return add_transformer(part);
    case Kind::ideal_switch:
      branch(part, Law::switched, own);
      network_->branches.back().closed_in = element.phases;
      return;
    case Kind::controlled_switch: return add_controlled_switch(part);
    case Kind::idealised_diode: return add_idealised_diode(part);
    case Kind::transconductor: return add_transconductor(part);
    case Kind::universal_opamp: return add_universal_opamp(part);
    case Kind::line: return add_line(part);
    case Kind::lossy_line: return add_lossy_line(part);
    case Kind::rc_line: return add_rc_line(part);
    case Kind::square_law: return add_square_law(part);
    case Kind::polynomial: return add_polynomial(part);
    case Kind::behaviour: return add_behaviour(part);
    case Kind::device:
    case Kind::coupling:
    case Kind::instance: throw std::logic_error("an element without branches of its own");
  }
}

void BranchBuilder::link(Names& names) {
  for (const Link& waiting : links_) {
    report_->attempt([&] {
      if (waiting.element->kind == Kind::coupling) return couple(waiting, names);
      const Text control = waiting.element->references[0];
      const Quantity current =
          Quantity::current(names.branch(waiting.prefix + std::string(control), control));
      network_->branches[waiting.branch.index()].terms.push_back({waiting.gain.expr, current});
    });
  }
  warn_of_impossible_couplings(couplings_, *network_, *report_);
  for (const Dependence& dependence : dependences_) report_->attempt([&] { resolve(dependence, names); });
  if (conventions_.has_lossy_inductors) add_default_inductor_resistances();
  if (!copies_.empty()) apply_multiplicities();
}

Value BranchBuilder::copies_of(ir::BranchId branch) const {
  const auto found = copies_.find(branch.index());
  return found == copies_.end() ? math_.constant(1) : found->second;
}

/// One branch represents all parallel copies, and carries their total current. So a branch current is
/// multiplied by the number of copies, and a controlling current is divided by that number.
void BranchBuilder::apply_multiplicities() {
  ir::Graph& graph = network_->graph;
  for (std::size_t i = 0; i < network_->branches.size(); ++i) {
    ir::Branch& each = network_->branches[i];
    for (ir::Term& term : each.terms) {
      if (each.law == Law::current) term.gain = graph.multiply(term.gain, copies_of(ir::BranchId(i)).expr);
      if (term.of.kind == Quantity::Kind::current)
        term.gain = graph.divide(term.gain, copies_of(term.of.branch).expr);
    }
  }
  for (auto& [branch, ohms] : large_signal_->dc_gains) {
    const Value total = math_.divide(parameters_->value_of(ohms), copies_of(branch));
    if (total.nominal) ohms = parameters_->amount_of(total);
  }
  for (ir::Offset& offset : large_signal_->offsets) {
    if (!offset.value || (*network_)[offset.branch].law != Law::current) continue;
    const Value total = math_.multiply(parameters_->value_of(*offset.value), copies_of(offset.branch));
    offset.value = total.nominal ? std::optional(parameters_->amount_of(total)) : std::nullopt;
  }
}

ir::NodeId BranchBuilder::inner_node(const Part& part) {
  network_->nodes.push_back(
      {fmt::format("{}#{}", part.name, network_->nodes.size()), report_->locate(part.element->name), true});
  return ir::NodeId(network_->nodes.size() - 1);
}

void BranchBuilder::note(Text where, const std::string& message, const std::string& remedy) {
  if (notes_.insert(message).second) report_->note(report_->locate(where), message, remedy);
}

std::optional<Value> BranchBuilder::optional_keyword(const Part& part, std::string_view name) {
  return part.element->find(support::fold_case(name)) == nullptr ? std::nullopt
                                                                 : std::optional(keyword(part, name));
}

void BranchBuilder::branch(const Part& part, Law law, const Quantity& across, std::vector<ir::Term> terms) {
  network_->branches.push_back({part.name, law, across.plus, across.minus, std::move(terms), false,
                                report_->locate(part.element->name)});
}

Value BranchBuilder::value(const Part& part) {
  if (part.element->find("laplace") != nullptr)
    return parameters_->evaluate(part.element->value, Frequency::allowed);
  if (part.element->response) return frequency_response(*part.element, *parameters_, math_);
  return parameters_->of_element(part.name, part.element->name, part.element->value, part.element->tolerance);
}

Value BranchBuilder::model_parameter(const Part& part, ModelValues& model, std::string_view name,
                                     double fallback) {
  const std::string folded = support::fold_case(name);
  if (part.element->find(folded) != nullptr) {
    model.take(folded);
    return keyword(part, name);
  }
  return parameters_->of_default(fmt::format("{}.{}", part.name, name), part.element->name,
                                 model.take(folded, fallback));
}

Value BranchBuilder::keyword(const Part& part, std::string_view name, std::optional<double> fallback) {
  const std::string full_name = fmt::format("{}.{}", part.name, name);
  if (const Assignment* given = part.element->find(support::fold_case(name))) {
    return parameters_->of_element(full_name, given->name, given->value);
  }
  Expression absent{part.element->name};
  if (fallback) absent.steps.push_back({Step::Kind::number, 0, *fallback, absent.text});
  return parameters_->of_element(full_name, absent.text, absent);
}

void BranchBuilder::add_current_controlled(const Part& part, Law law) {
  const Value gain = value(part);
  links_.push_back({part.element, parameters_->qualified(""), gain, next()});
  branch(part, law, part.port(0));
}

void BranchBuilder::add_nullor(const Part& part, const Quantity& output, const Quantity& input) {
  branch(part, Law::norator, output);
  branch(part, Law::nullator, input);
}

/// Uses the impedance form, which needs no division by r.
void BranchBuilder::add_gyrator(const Part& part) {
  const ir::Expr r = keyword(part, "r").expr;
  const Quantity primary = Quantity::current(next());
  branch(part, Law::voltage, part.port(0), {{-r, Quantity::current(next(1))}});
  branch(part, Law::voltage, part.port(1), {{r, primary}});
}

void BranchBuilder::add_transformer(const Part& part) {
  const ir::Expr n = keyword(part, "n").expr;
  const Quantity primary = Quantity::current(next());
  branch(part, Law::voltage, part.port(0), {{n, part.port(1)}});
  branch(part, Law::current, part.port(1), {{-n, primary}});
}

}  // namespace symsens::frontend
