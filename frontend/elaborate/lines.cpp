// Transmission lines.

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numbers>

#include "frontend/elaborate/branches.hpp"

namespace symsens::frontend {

using ir::Expr;
using ir::Law;
using ir::Quantity;

/// A lossless transmission line (Branin's model): the wave that leaves each end is the delayed wave that
/// entered the other end.
void BranchBuilder::add_line(const Part& part) {
  ir::Graph& graph = network_->graph;
  const Expr z = keyword(part, part.element->find("zo") != nullptr ? "Zo" : "Z0").expr;
  std::optional<Value> delay = optional_keyword(part, "TD");
  if (!delay) {
    const Value frequency = keyword(part, "F");
    delay = math_.divide(keyword(part, "NL", 0.25), frequency);
  }
  const Expr lag = graph.call(ir::Function::exp, -times_s(*delay));
  const std::array currents{Quantity::current(next()), Quantity::current(next(1))};
  for (const std::size_t end : {0, 1}) {
    branch(
        part, Law::voltage, part.port(end),
        {{z, currents.at(end)}, {lag, part.port(1 - end)}, {graph.multiply(lag, z), currents.at(1 - end)}});
  }
}

/// The exact solution of the telegrapher's equations, in its odd and even modes. With Z and Y for half of the
/// line, and t = tanh(sqrt(Z Y)) / sqrt(Z Y):
///
///   V1 - V2 = t Z (I1 - I2)        I1 + I2 = t Y (V1 + V2)
///
/// Unlike the wave form, it has a value at DC without a leakage G. Unlike the chain matrix, it cannot
/// overflow.
void BranchBuilder::add_lossy_line(const Part& part) {
  ir::Graph& graph = network_->graph;
  std::optional<ModelValues> model = part.element->model ? std::optional(model_values(part)) : std::nullopt;
  const auto constant = [&](std::string_view name) {
    const std::string folded = support::fold_case(name);
    const Assignment* given = part.element->find(folded);
    if (given == nullptr)
      return model && model->has(folded) ? model_parameter(part, *model, name, 0) : math_.constant(0);
    if (model) model->take(folded);
    // PSpice allows s in R and G.
    return parameters_->of_element(fmt::format("{}.{}", part.name, name), given->name,
                                   parameters_->evaluate(given->value, Frequency::allowed));
  };
  const Value length = constant("len");
  if (length.nominal <= 0)
    throw Fault(part.element->name, fmt::format("{} has no length", part.name),
                "give its model a LEN above 0");
  const Value half = math_.multiply(math_.constant(0.5), length);
  const Value ohms = constant("R");
  const Expr z = graph.multiply(half.expr, graph.add(ohms.expr, times_s(constant("L"))));
  const Value siemens = constant("G");
  const Expr y = graph.multiply(half.expr, graph.add(siemens.expr, times_s(constant("C"))));
  if (model) {
    // These control a transient analysis.
    model->reject_others({"rel", "abs", "nosteplimit", "nocontrol", "lininterp", "quadinterp", "mixedinterp",
                          "compactrel", "compactabs", "truncnr", "truncdontcut", "steplimit"},
                         "a lossy line has R, L, G, C and LEN");
  }
  Expr t = ir::one;
  if (const Expr square = graph.multiply(z, y); !square.is_zero()) {
    // At DC, t can be 0 / 0. The alternative that is not selected must be finite too, because of its
    // derivatives.
    Value size = math_.angular_frequency();
    if (math_.is_real(ohms) && math_.is_real(siemens)) size = math_.add(size, math_.multiply(ohms, siemens));
    const Expr is_regular = graph.less(ir::zero, size.expr);
    const Expr angle = graph.call(ir::Function::sqrt, graph.select(is_regular, square, ir::one));
    t = graph.select(is_regular, graph.divide(graph.call(ir::Function::tanh, angle), angle), ir::one);
  }
  const Expr series = graph.multiply(t, z);
  const Expr shunt = graph.multiply(t, y);
  const Quantity first = Quantity::current(next());
  branch(part, Law::voltage, part.port(0),
         {{series, first}, {-series, Quantity::current(next(1))}, {ir::one, part.port(1)}});
  branch(part, Law::current, part.port(1), {{-ir::one, first}, {shunt, part.port(0)}, {shunt, part.port(1)}});
}

/// SPICE's uniform RC line is a ladder whose sections grow by the factor K from both ends to the middle.
void BranchBuilder::add_rc_line(const Part& part) {
  constexpr double max_lumps = 100;
  ModelValues model = model_values(part);
  const Value length = keyword(part, "L");
  const Value ohms = math_.multiply(length, model_parameter(part, model, "Rperl", 1000));
  const Value farads = math_.multiply(length, model_parameter(part, model, "Cperl", 1e-12));
  const double growth = parameters_->number_of(model.take("k", 1.5)).value();
  const double highest = 2 * std::numbers::pi * parameters_->number_of(model.take("fmax", 1e9)).value();
  model.reject_others({"rsperl"}, "a line with ISPERL has diodes; write them as elements");
  if (growth <= 1) throw Fault(model.where(), "the K of this model must be above 1");

  const Assignment* given = part.element->find("n");
  const double span = highest * ohms.nominal.value_or(NAN) * farads.nominal.value_or(NAN) *
                      std::pow((growth - 1) / growth, 2);
  const double lumps = std::floor(given != nullptr ? parameters_->number(given->value.text)
                                                   : std::max(std::log(span) / std::log(growth), 3.0));
  if (std::isnan(lumps) || lumps < 1 || lumps > max_lumps)
    throw Fault(part.element->name,
                fmt::format("the number of lumps of {} is not between 1 and {}", part.name, max_lumps),
                "give the number with N=");
  const double first_ohms = (growth - 1) / (2 * std::pow(growth, lumps) - 2);
  const double first_farads = (growth - 1) / (std::pow(growth, lumps - 1) * (growth + 1) - 2);

  std::array ends{part.nodes[0], part.nodes[1]};
  for (int i = 0; i < lumps; ++i) {
    const bool is_middle = i + 1 == lumps;
    const double scale = std::pow(growth, i);
    for (std::size_t side = 0; side < ends.size(); ++side) {
      const bool is_joined = is_middle && side == 1;
      const ir::NodeId inner = is_joined ? ends[0] : inner_node(part);
      add_impedance(part, Quantity::voltage(ends.at(side), inner),
                    math_.multiply(math_.constant(first_ohms * scale), ohms).expr);
      ends.at(side) = inner;
      const Quantity shunt = Quantity::voltage(inner, part.nodes[2]);
      if (!is_joined)
        branch(part, Law::current, shunt,
               {{times_s(math_.multiply(math_.constant(first_farads * scale), farads)), shunt}});
    }
  }
}

}  // namespace symsens::frontend
