// The built-in replacements for LTspice's generic op-amps.

#include <fmt/core.h>

#include <array>
#include <numbers>

#include "frontend/elaborate/branches.hpp"

namespace symsens::frontend {
namespace {

using ir::Law;
using ir::Quantity;

// The defaults of LTspice's symbols.
constexpr double default_open_loop_gain = 1e5;
constexpr double default_universal_gain = 1e6;
constexpr double default_gain_bandwidth = 1e7;
constexpr double default_input_ohms = 5e8;
constexpr double default_margin_degrees = 45;

/// B(x) - 1, where B is the Bessel polynomial of order 7 with B(0) = 1. The gain 1 / B(s T) is a maximally
/// flat delay.
ir::Expr bessel_excess(ir::Graph& graph, ir::Expr x) {
  constexpr std::array coefficients{1.0, 28.0, 378.0, 3150.0, 17325.0, 62370.0, 135135.0};
  ir::Expr sum = ir::zero;
  for (const double coefficient : coefficients)
    sum = graph.multiply(graph.add(sum, graph.constant(coefficient / coefficients.back())), x);
  return sum;
}

}  // namespace

Value BranchBuilder::radians_of_bandwidth(const Part& part) {
  const Value hertz = keyword(part, "GBW", default_gain_bandwidth);
  if (hertz.nominal == 0)
    throw Fault(part.element->name, fmt::format("{} has a gain-bandwidth product of zero", part.name));
  return math_.multiply(math_.constant(2 * std::numbers::pi), hertz);
}

/// An amplifier with a pole is a transconductance of Aol that drives one ohm in parallel with a capacitor.
void BranchBuilder::add_opamp(const Part& part) {
  const Quantity output = Quantity::voltage(part.nodes[2], ir::ground);
  if (part.element->keywords.empty()) return add_nullor(part, output, part.port(0));
  const Value gain = keyword(part, "Aol", default_open_loop_gain);
  const Value capacitance = math_.divide(gain, radians_of_bandwidth(part));
  branch(part, Law::current, output,
         {{gain.expr, part.port(0)}, {ir::one, output}, {times_s(capacitance), output}});
}

/// Twice Rin from each input to each supply, a gain with one pole, and an ideal output. Level 3a adds a
/// second pole and level 3b a delay, to give the phase margin at the unity-gain frequency.
void BranchBuilder::add_universal_opamp(const Part& part) {
  const Text level = part.element->references[0];
  note(level, "LTspice's universal amplifier is replaced by a linear model with Avol, GBW, Rin and phimargin",
       "the linear model has an ideal output, and no limits or offset");
  unused_pins_.insert(unused_pins_.end(), {part.nodes[2], part.nodes[3]});
  const Value gain = keyword(part, "Avol", default_universal_gain);
  const Value radians = radians_of_bandwidth(part);
  // Each stage is a transconductance that drives an admittance of 1 + `dynamic`.
  const auto stage = [&](const Quantity& input, ir::Expr stage_gain, ir::Expr dynamic) {
    const Quantity result = Quantity::voltage(inner_node(part), ir::ground);
    branch(part, Law::current, result, {{-stage_gain, input}, {ir::one, result}, {dynamic, result}});
    return result;
  };
  const ir::BranchId output = next();
  branch(part, Law::voltage, Quantity::voltage(part.nodes[4], ir::ground));
  const ir::Expr ohms = math_.multiply(math_.constant(2), keyword(part, "Rin", default_input_ohms)).expr;
  for (const ir::NodeId input : part.nodes.first(2)) {
    for (const ir::NodeId supply : part.nodes.subspan(2, 2)) {
      if (input != supply) add_impedance(part, Quantity::voltage(input, supply), ohms);
    }
  }
  Quantity last = stage(part.port(0), gain.expr, times_s(math_.divide(gain, radians)));
  if (level.find('3') != Text::npos) {
    const Value degree = math_.constant(std::numbers::pi / 180);
    const Value degrees = keyword(part, "phimargin", default_margin_degrees);
    if (level.ends_with('b') || level.ends_with('B')) {
      // The LC ladder in LTspice's model is 1.9 % slower than the delay that it is designed for.
      const Value lag = math_.multiply(
          math_.subtract(math_.constant(90), math_.smaller(degrees, math_.constant(89))), degree);
      const Value delay = math_.divide(math_.multiply(math_.constant(1.019), lag), radians);
      last = stage(last, ir::one, bessel_excess(network_->graph, times_s(delay)));
    } else {
      const Value margin = math_.multiply(degrees, degree);
      const Value sine = math_.call(ir::Function::sin, margin);
      const Value lag = math_.divide(math_.call(ir::Function::cos, margin), math_.multiply(sine, sine));
      last = stage(last, ir::one, times_s(math_.divide(lag, radians)));
    }
  }
  network_->branches[output.index()].terms.push_back({ir::one, last});
}

}  // namespace symsens::frontend
