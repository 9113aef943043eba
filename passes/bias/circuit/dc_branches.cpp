#include "passes/bias/circuit/dc_branches.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "ir/graph/evaluate.hpp"
#include "ir/graph/rewrite.hpp"
#include "ir/network/gains.hpp"
#include "passes/assemble/signed_sets.hpp"
#include "passes/bias/circuit/finite_alternatives.hpp"
#include "support/ranges.hpp"

namespace symsens::passes::bias {
namespace {

using ir::Expr;
using ir::Law;
using Kind = ir::Quantity::Kind;

/// Stands in for s = 0 where a gain has no value there, as in an integrator.
constexpr double nearly_dc = 1e-9;

/// The real part of a gain that stays complex at DC, as with sqrt(-1). It is a constant, so a kernel cannot
/// change the parameters in it.
Real constant_at_dc(DcBuilder& builder, Expr gain) {
  const ir::Graph& graph = builder.graph();
  std::vector<ir::Parameter>& parameters = builder.network().parameters;
  const std::vector<double> values = ir::nominal_values(builder.network());
  const double exact = ir::evaluate(graph, gain, values, 0).real();
  if (!std::isfinite(exact)) return ir::evaluate(graph, gain, values, {0, nearly_dc}).real();
  for (const ir::Cone cone(graph, std::span(&gain, 1)); const Expr expr : cone.nodes()) {
    if (exact != 0 && graph[expr].op == ir::Op::parameter)
      parameters[graph[expr].leaf_index()].is_baked_in = true;
  }
  return exact;
}

/// A gain of the network at DC.
Real at_dc(DcBuilder& builder, Expr gain) {
  ir::Graph& graph = builder.graph();
  if (!graph.traits(gain).complex && !graph.traits(gain).frequency_dependent) return {graph, gain};
  for (const double s : {0.0, nearly_dc}) {
    const auto replace = [&](Expr expr, auto) {
      const bool is_omega = graph[expr].op == ir::Op::call && graph[expr].function == ir::Function::im;
      return expr == ir::laplace_s || is_omega ? std::optional(graph.constant(s)) : std::nullopt;
    };
    const Expr value = ir::rewrite(graph, std::span(&gain, 1), graph, replace).front();
    if (!graph.traits(value).complex && std::isfinite(builder.nominal({graph, value}))) return {graph, value};
  }
  return constant_at_dc(builder, gain);
}

struct DcTerm {
  Real gain;
  ir::Quantity of;
};

struct DcBranch {
  std::vector<DcTerm> terms;
  Real offset;
  std::vector<const ir::Behaviour*> behaviours;
  bool is_sensed = false;
  /// The unknown of its current, or 0.
  std::uint32_t current = 0;
};

/// The slope of a behaviour by one of its controls.
struct BehaviourSlope {
  std::string name;
  ir::BranchId branch;
  ir::Term unit;
  Real value;
};

class BranchWriter {
 public:
  BranchWriter(DcBuilder& builder, const ir::LargeSignal& large_signal)
      : builder_(&builder), network_(&builder.network()), branches_(network_->branches.size()) {
    std::map<const ir::Term*, Real> given;
    for (const auto& [branch, value] : large_signal.dc_gains)
      given.emplace(&(*network_)[branch].terms.front(), builder.real(value));
    for (std::size_t b = 0; b < branches_.size(); ++b) {
      for (const ir::Term& term : network_->branches[b].terms) {
        const Real gain = term.of.kind == Kind::unity ? 0
                          : given.contains(&term)     ? given.at(&term)
                                                      : at_dc(builder, term.gain);
        if (gain.is_zero()) continue;
        branches_[b].terms.push_back({gain, term.of});
        sense(term.of);
      }
    }
    for (const auto& [branch, value] : large_signal.offsets)
      branches_[branch.index()].offset += builder.real(*value);
    for (const ir::Behaviour& behaviour : large_signal.behaviours) {
      branches_[behaviour.branch.index()].behaviours.push_back(&behaviour);
      for (const ir::Quantity& control : behaviour.controls) sense(control);
    }
    break_inductor_loops();
  }

  /// Returns the current of each branch.
  std::vector<Expr> write() {
    for (std::size_t b = 0; b < branches_.size(); ++b) {
      const ir::Branch& branch = network_->branches[b];
      if (branch.law == Law::nullator || branch.law == Law::voltage_mirror) continue;
      if (branch.law == Law::current && !branches_[b].is_sensed) continue;
      builder_->begin(branch.name, branch.where);
      branches_[b].current = builder_->new_current();
    }
    std::vector<Expr> currents;
    currents.reserve(branches_.size());
    for (std::size_t b = 0; b < branches_.size(); ++b)
      currents.push_back(write_branch(network_->branches[b], branches_[b]).in(builder_->graph()));
    return currents;
  }

  const std::vector<BehaviourSlope>& slopes() const { return slopes_; }
  /// Their conditions are in the graph of the DC equations.
  const std::vector<ir::Caution>& cautions() const { return cautions_; }

 private:
  void sense(const ir::Quantity& quantity) {
    if (quantity.kind == Kind::current) branches_[quantity.branch.index()].is_sensed = true;
  }

  ir::Difference unknowns_of(const ir::Quantity& quantity) const {
    return quantity.kind == Kind::current ? ir::Difference{branches_[quantity.branch.index()].current, 0}
                                          : builder_->across(quantity.plus, quantity.minus);
  }

  /// The DC current around a loop of inductors and sources is undetermined. A tiny resistance in one inductor
  /// of each loop makes it zero.
  void break_inductor_loops() {
    constexpr double ohms = 1e-9;
    SignedSets shorted(builder_->row_count());
    for (const bool of_inductors : {false, true}) {
      for (std::size_t b = 0; b < branches_.size(); ++b) {
        const ir::Branch& branch = network_->branches[b];
        const bool is_inductor = std::ranges::any_of(branch.terms, [&](const ir::Term& term) {
          return term.of.kind == Kind::current && network_->graph.traits(term.gain).frequency_dependent;
        });
        const bool has_resistance = std::ranges::any_of(branches_[b].terms, [&](const DcTerm& term) {
          return term.of.kind == Kind::current && builder_->nominal(term.gain) != 0;
        });
        if (branch.law != Law::voltage || has_resistance || is_inductor != of_inductors) continue;
        const ir::Difference nodes = builder_->across(branch.plus, branch.minus);
        if (!shorted.close(ir::Edge::between(nodes.plus, nodes.minus)) && is_inductor)
          branches_[b].terms.push_back({ohms, ir::Quantity::current(ir::BranchId(b))});
      }
    }
  }

  Real write_branch(const ir::Branch& branch, const DcBranch& own) {
    builder_->begin(branch.name, branch.where);
    const ir::Difference nodes = builder_->across(branch.plus, branch.minus);
    const Real current = builder_->shared_control({own.current, 0});
    if (branch.law == Law::current && own.current == 0) return write_terms(own, nodes);
    if (branch.law == Law::current_mirror) {
      builder_->flow({nodes.plus, 0}, current);
      builder_->flow({nodes.minus, 0}, current);
      return current;
    }
    builder_->flow(nodes, current);
    if (branch.law == Law::norator) return current;
    const std::uint32_t row = builder_->new_row();
    if (branch.law == Law::voltage_mirror) {
      builder_->flow({row, 0},
                     builder_->shared_control({nodes.plus, 0}) + builder_->shared_control({nodes.minus, 0}));
    } else {
      builder_->flow({row, 0}, branch.law == Law::current ? current : builder_->shared_control(nodes));
    }
    write_terms(own, {0, row});
    return current;
  }

  /// Adds the right-hand side of a branch's law to the rows, and returns its sum.
  Real write_terms(const DcBranch& branch, ir::Difference rows) {
    Real sum;
    const auto add = [&](const Real& value) {
      builder_->flow(rows, value);
      sum += value;
    };
    add(branch.offset);
    for (const DcTerm& term : branch.terms) add(term.gain * builder_->shared_control(unknowns_of(term.of)));
    for (const ir::Behaviour* behaviour : branch.behaviours)
      add(at_dc(*builder_, behaviour->filter) * function_of(*behaviour));
    return sum;
  }

  Real function_of(const ir::Behaviour& behaviour) {
    ir::Graph& graph = builder_->graph();
    const std::vector<Real> controls =
        support::transformed(behaviour.controls, [&](const ir::Quantity& quantity) {
          return builder_->control(unknowns_of(quantity), {ir::Limiter::Kind::behaviour});
        });
    const auto leaf = [&](Expr expr, auto) -> std::optional<Expr> {
      const ir::Node node = behaviour.graph[expr];
      if (node.op != ir::Op::parameter) return std::nullopt;
      const std::size_t i = node.leaf_index();
      return i < controls.size() ? controls[i].in(graph) : behaviour.arguments[i - controls.size()];
    };
    const Expr copy = ir::rewrite(behaviour.graph, std::span(&behaviour.function, 1), graph, leaf).front();
    const Real function(graph, with_finite_alternatives(graph, copy));
    for (const auto& [condition, warning] : behaviour.cautions)
      cautions_.push_back(
          {ir::rewrite(behaviour.graph, std::span(&condition, 1), graph, leaf).front(), warning});
    for (std::size_t i = 0; i < controls.size(); ++i) {
      std::string name = i < behaviour.slope_names.size()
                             ? behaviour.slope_names[i]
                             : fmt::format("{}.gain{}", (*network_)[behaviour.branch].name, i + 1);
      slopes_.push_back({std::move(name),
                         behaviour.branch,
                         {behaviour.filter, behaviour.controls[i]},
                         slope(function, controls[i])});
    }
    return function;
  }

  DcBuilder* builder_;
  const ir::Network* network_;
  std::vector<DcBranch> branches_;
  std::vector<BehaviourSlope> slopes_;
  std::vector<ir::Caution> cautions_;
};

}  // namespace

AddSmallSignal describe_branches(DcBuilder& builder, const ir::LargeSignal& large_signal, ir::Bias& bias) {
  BranchWriter writer(builder, large_signal);
  bias.branch_currents = writer.write();
  const ir::Network& network = builder.network();
  if (builder.row_count() != bias.equations.unknowns.size()) {
    support::fail(network.where, "the ideal elements leave the operating point undetermined",
                  "use as many norators and current mirrors as nullators and voltage mirrors");
  }
  return
      [&network, slopes = writer.slopes(), cautions = writer.cautions()](SmallSignalBuilder& small_signal) {
        for (const ir::Caution& caution : cautions) small_signal.check(caution);
        for (const BehaviourSlope& each : slopes) {
          small_signal.begin({network[each.branch].name, network[each.branch].where});
          small_signal.add_term(each.name, each.value, each.branch, each.unit);
        }
      };
}

}  // namespace symsens::passes::bias
