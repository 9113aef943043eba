// Behavioural sources, whose value is a function of voltages and currents. A linear source becomes terms
// whose gains keep their parameters. A nonlinear source is recorded, and is later linearised at the operating
// point.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "frontend/elaborate/branches.hpp"
#include "frontend/elaborate/frequency_table.hpp"
#include "frontend/expr/substitute.hpp"
#include "frontend/parse/cards/card_forms.hpp"
#include "ir/graph/differentiate.hpp"
#include "ir/graph/rewrite.hpp"

namespace symsens::frontend {
namespace {

using ir::Expr;
using ir::Quantity;

/// In an expression, each controlling quantity is a placeholder: a parameter whose index no real parameter
/// has.
constexpr std::size_t first_placeholder = std::size_t{1} << 30U;

bool is_placeholder(const ir::Node& node) {
  return node.op == ir::Op::parameter && node.leaf_index() >= first_placeholder;
}

/// A step function also has constant derivatives, so conditions must not depend on a control either.
bool is_linear(const ir::Graph& graph, Expr function, std::vector<Expr> constants) {
  const ir::Cone whole(graph, std::span(&function, 1));
  for (const Expr expr : whole.nodes()) {
    const ir::Node node = graph[expr];
    if (node.op == ir::Op::less || node.op == ir::Op::call) constants.push_back(expr);
    if (node.op == ir::Op::select) constants.push_back(node.slots[0]);
  }
  const ir::Cone cone(graph, constants);
  return std::ranges::none_of(cone.nodes(), [&](Expr expr) { return is_placeholder(graph[expr]); });
}

/// Whether the node is the name `time`, and the netlist does not define it. The operating point is at time 0.
bool is_time(const ir::Network& network, const ir::Node& node) {
  if (node.op != ir::Op::parameter || is_placeholder(node)) return false;
  const ir::Parameter& parameter = network.parameters[node.leaf_index()];
  return !parameter.nominal && is_keyword(parameter.name, "time");
}

/// The value at 0 Hz and at time 0, with all controls at zero.
Expr at_rest(ir::Network& network, Expr function) {
  ir::Graph& graph = network.graph;
  const auto replace = [&](Expr expr, std::span<const Expr>) {
    const bool is_zero =
        expr == ir::laplace_s || is_placeholder(graph[expr]) || is_time(network, graph[expr]);
    return is_zero ? std::optional(ir::zero) : std::nullopt;
  };
  return substitute(graph, std::span(&function, 1), graph, replace).front();
}

/// Steps through the products of controls in SPICE's order: 1, a, b, aa, ab, bb, aaa...
void step_to_next_product(std::vector<std::size_t>& factors, std::size_t controls) {
  const auto last_to_grow = std::find_if(factors.rbegin(), factors.rend(),
                                         [&](std::size_t factor) { return factor + 1 < controls; });
  if (last_to_grow == factors.rend()) {
    factors.assign(factors.size() + 1, 0);
  } else {
    std::fill(last_to_grow.base() - 1, factors.end(), *last_to_grow + 1);
  }
}

}  // namespace

Value BranchBuilder::placeholder(std::size_t control) {
  return {network_->graph.parameter(ir::ParameterId(first_placeholder + control)), std::nullopt};
}

BranchBuilder::Dependence BranchBuilder::start_dependence(const Part& part, ir::Law law,
                                                          const Quantity& across) {
  Dependence dependence{{part.element, parameters_->qualified(""), {}, next()}};
  branch(part, law, across);
  return dependence;
}

BranchBuilder::Dependence BranchBuilder::start_source(const Part& part) {
  const Assignment* laplace = part.element->find("laplace");
  Expr filter = laplace != nullptr ? parameters_->evaluate(laplace->value, Frequency::allowed).expr : ir::one;
  if (part.element->response)
    filter = network_->graph.multiply(filter, frequency_response(*part.element, *parameters_, math_).expr);
  const Quantity across = add_parallel_parasitics(part);
  Dependence dependence =
      start_dependence(part, part.element->drives_current ? ir::Law::current : ir::Law::voltage, across);
  dependence.filter = filter;
  return dependence;
}

std::vector<Value> BranchBuilder::table_points(const Element& element) {
  std::vector<Value> points;
  for (const Text text : element.arguments) {
    points.push_back(parameters_->evaluate(parse_expression(text)));
    if (points.size() % 2 == 1 && points.size() > 1 &&
        points.back().nominal < points[points.size() - 3].nominal) {
      throw Fault(text, "the input values of a table must be in rising order");
    }
  }
  return points;
}

void BranchBuilder::add_polynomial(const Part& part) {
  constexpr std::size_t highest_degree = 100;
  Dependence dependence = start_source(part);
  for (std::size_t port = 1; 2 * port < part.nodes.size(); ++port)
    dependence.controls.emplace_back(part.port(port));
  for (const Text name : part.element->references) dependence.controls.emplace_back(name);
  if (!part.element->form.empty()) {
    dependence.link.gain = interpolated(math_, placeholder(0), table_points(*part.element));
    return dependences_.push_back(std::move(dependence));
  }
  const std::size_t controls = dependence.controls.size();
  Value sum = math_.constant(0);
  std::vector<std::size_t> factors;
  for (const Text text : part.element->arguments) {
    if (factors.size() > highest_degree)
      throw Fault(text, fmt::format("a polynomial's degree may be at most {}", highest_degree));
    const Expression coefficient = parse_expression(text);
    Value term = parameters_->evaluate(coefficient);
    if (factors.size() == 1 && !term.expr.is_zero()) {
      term = parameters_->of_element(
          controls == 1 ? part.name : fmt::format("{}.p{}", part.name, factors[0] + 1), text, term);
    }
    for (const std::size_t factor : factors) term = math_.multiply(term, placeholder(factor));
    sum = math_.add(sum, term);
    step_to_next_product(factors, controls);
  }
  dependence.link.gain = sum;
  dependences_.push_back(std::move(dependence));
}

/// Each probe becomes a control of the dependence. The x of a charge or a flux is the first control.
Value BranchBuilder::evaluate_with_probes(const Part& part, Dependence& dependence) {
  const Element& element = *part.element;
  const auto node = [&](Text name) {
    const std::string folded = support::fold_case(name);
    const auto found = std::ranges::find_if(element.nodes, [&](Text own) { return is_keyword(own, folded); });
    if (found != element.nodes.end()) return part.nodes[found - element.nodes.begin()];
    if (folded == "0") return ir::ground;
    throw Fault(name,
                fmt::format("the voltage of node '{}' is used in a definition, but not on the card of {}",
                            name, part.name),
                "pass the voltage to the function as an argument");
  };
  const auto probe = [&](Text text) {
    if (is_keyword(text, "x")) return placeholder(0);
    const std::vector<Text> names = bracketed_words(text);
    if (names.empty()) throw Fault(text, "expected V(node), V(node,node) or I(element)");
    Control control = names[0];
    if (head_of(text).starts_with('v'))
      control = Quantity::voltage(node(names[0]), names.size() > 1 ? node(names[1]) : ir::ground);
    const std::size_t index = std::ranges::find(dependence.controls, control) - dependence.controls.begin();
    if (index == dependence.controls.size()) dependence.controls.push_back(control);
    return placeholder(index);
  };
  const Value value = parameters_->evaluate(element.value, Frequency::refused, probe);
  dependence.cautions = parameters_->take_cautions();
  return value;
}

void BranchBuilder::add_behaviour(const Part& part) {
  Dependence dependence = start_source(part);
  const Value function = evaluate_with_probes(part, dependence);
  const std::vector<Value> points = table_points(*part.element);
  dependence.link.gain = points.empty() ? function : interpolated(math_, function, points);
  dependences_.push_back(std::move(dependence));
}

void BranchBuilder::resolve(const Dependence& dependence, Names& names) {
  std::vector<Quantity> controls;
  std::vector<Expr> variables;
  for (const Control& control : dependence.controls) {
    const Text* name = std::get_if<Text>(&control);
    controls.push_back(
        name != nullptr ? Quantity::current(names.branch(dependence.link.prefix + std::string(*name), *name))
                        : std::get<Quantity>(control));
    variables.push_back(placeholder(variables.size()).expr);
  }
  const Expr function = dependence.link.gain.expr;
  const std::vector<Expr> slopes = ir::gradient(network_->graph, function, variables);
  if (is_linear(network_->graph, function, slopes)) return add_linear_terms(dependence, controls, slopes);
  record_behaviour(dependence, std::move(controls));
}

void BranchBuilder::add_linear_terms(const Dependence& dependence, std::span<const Quantity> controls,
                                     std::span<const Expr> slopes) {
  const auto& [element, prefix, function, own] = dependence.link;
  ir::Graph& graph = network_->graph;
  ir::Branch& branch = network_->branches[own.index()];
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    Value slope{slopes[i], graph.literal(slopes[i])};
    if (i == 0 && !dependence.slope.empty() && slope.nominal.value_or(0) != 0)
      slope =
          parameters_->of_element(fmt::format("{}.{}", branch.name, dependence.slope), element->name, slope);
    branch.terms.push_back({graph.multiply(slope.expr, dependence.filter), controls[i]});
  }
  Value offset = parameters_->value_of(at_rest(*network_, function.expr));
  if (offset.expr.is_zero()) return;
  if (dependence.filter != ir::one) {
    const Value gain = parameters_->value_of(at_rest(*network_, dependence.filter));
    if (!std::isfinite(gain.nominal.value_or(NAN))) {
      parameters_->number_of(offset);
      return offset.nominal == 0 ? void() : add_offset(own, std::nullopt);
    }
    offset = math_.multiply(offset, gain);
  }
  add_offset(own, parameters_->as_setting(branch.name, offset));
}

/// The branch carries the current of all parallel copies, and the law is that of one copy.
void BranchBuilder::record_behaviour(const Dependence& dependence, std::vector<Quantity> controls) {
  const auto& [element, prefix, law, own] = dependence.link;
  ir::Graph& graph = network_->graph;
  const ir::Branch& branch = (*network_)[own];
  if (graph.traits(law.expr).frequency_dependent) {
    throw Fault(element->name,
                fmt::format("{} is not linear, so it cannot depend on the frequency", branch.name),
                "put the dependence on the frequency in Laplace=, or in a second, linear source");
  }
  // The law, and then the condition of each caution.
  std::vector<Expr> roots{law.expr};
  for (const Caution& caution : dependence.cautions) roots.push_back(caution.condition.expr);
  roots = ir::rewrite(graph, roots, graph, [&](Expr expr, auto) -> std::optional<Expr> {
    if (!is_placeholder(graph[expr])) return std::nullopt;
    const Quantity& control = controls[graph[expr].leaf_index() - first_placeholder];
    return control.kind == Quantity::Kind::current ? graph.divide(expr, copies_of(control.branch).expr)
                                                   : expr;
  });
  if (branch.law == ir::Law::current) roots[0] = graph.multiply(roots[0], copies_of(own).expr);
  roots[0] = parameters_->as_setting(branch.name, {roots[0], std::nullopt}).expr;

  ir::Behaviour behaviour{.branch = own, .controls = std::move(controls), .filter = dependence.filter};
  const std::size_t count = behaviour.controls.size();
  const auto leaf = [&](Expr expr, std::span<const Expr> operands) -> std::optional<Expr> {
    const ir::Node node = graph[expr];
    if (node.op == ir::Op::stop_gradient) return operands[0];
    if (node.op != ir::Op::parameter) return std::nullopt;
    if (is_time(*network_, node)) return ir::zero;
    if (is_placeholder(node))
      return behaviour.graph.parameter(ir::ParameterId(node.leaf_index() - first_placeholder));
    if (const ir::Parameter& parameter = network_->parameters[node.leaf_index()]; !parameter.nominal) {
      throw Fault(
          element->name,
          fmt::format("{} is not linear, so it needs a numeric value for every name in its expression",
                      branch.name),
          fmt::format("define '{}' with .param", parameter.name));
    }
    behaviour.arguments.push_back(expr);
    return behaviour.graph.parameter(ir::ParameterId(count + behaviour.arguments.size() - 1));
  };
  roots = ir::rewrite(graph, roots, behaviour.graph, leaf);
  behaviour.function = roots[0];
  for (std::size_t i = 1; i < roots.size(); ++i)
    behaviour.cautions.push_back({roots[i], dependence.cautions[i - 1].warning});
  for (std::size_t i = 0; i < count && !dependence.slope.empty(); ++i) {
    behaviour.slope_names.push_back(i == 0 ? fmt::format("{}.{}", branch.name, dependence.slope)
                                           : fmt::format("{}.gain{}", branch.name, i + 1));
  }
  large_signal_->behaviours.push_back(std::move(behaviour));
}

}  // namespace symsens::frontend
