#include "passes/assemble/assemble.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "passes/assemble/signed_sets.hpp"

namespace symsens::passes {
namespace {

using ir::BranchId;
using ir::Law;
using ir::Quantity;

/// The equations before merging, and the edges that are to become zero on each side.
struct Draft {
  ir::System system;
  std::array<std::vector<ir::Edge>, 2> constraints;
};

class Stamper {
 public:
  Stamper(const ir::Network& network, const Ports& ports, const AssemblyOptions& options)
      : network_(network), ports_(ports), options_(options), current_columns_(network.branches.size()) {
    for (const ir::Side side : ir::both_sides) {
      for (std::uint32_t node = 0; node < network.nodes.size(); ++node) {
        draft_.system.origins[side].push_back({false, node});
      }
    }
  }

  Draft run() && {
    for (const ir::Output& output : ports_.outputs) measure(output.quantity);
    for (std::size_t i = 0; i < network_.branches.size(); ++i) measure_controls(BranchId(i));
    for (std::size_t i = 0; i < network_.branches.size(); ++i) stamp_branch(BranchId(i));
    for (const ir::Output& output : ports_.outputs) draft_.system.probes.push_back(edge_of(output.quantity));
    return std::move(draft_);
  }

 private:
  ir::Edge add_own(ir::Side side, BranchId id) {
    draft_.system.origins[side].push_back({true, id.index()});
    return ir::Edge::between(static_cast<std::uint32_t>(draft_.system.size(side) - 1), 0);
  }

  void measure(const Quantity& quantity) {
    if (quantity.kind != Quantity::Kind::current || is_measured(quantity.branch)) return;
    const Law law = network_[quantity.branch].law;
    if (law == Law::nullator || law == Law::voltage_mirror) return;
    current_columns_[quantity.branch.index()] = add_own(ir::column_side, quantity.branch);
  }

  bool is_measured(BranchId id) const { return !current_columns_[id.index()].is_null(); }

  bool is_plain_impedance(BranchId id) const {
    const ir::Branch& branch = network_[id];
    return branch.law == Law::voltage && branch.terms.size() == 1 && ports_.input != id &&
           branch.terms[0].of == Quantity::current(id) && !branch.terms[0].gain.is_zero() &&
           !options_.needs_own_current(branch.terms[0].gain);
  }

  void measure_controls(BranchId id) {
    if (is_plain_impedance(id)) return;
    for (const ir::Term& term : network_[id].terms) {
      if (!term.gain.is_zero()) measure(term.of);
    }
    if (!options_.merge && network_[id].law != Law::current) measure(Quantity::current(id));
  }

  ir::Edge edge_of(const Quantity& quantity) const {
    if (quantity.kind == Quantity::Kind::current) return current_columns_[quantity.branch.index()];
    return ir::Edge::between(quantity.plus.index(), quantity.minus.index());
  }

  void stamp(BranchId id, const ir::Edge& rows, const ir::Edge& columns, ir::Expr numerator,
             ir::Expr denominator = ir::one) {
    draft_.system.stamps.push_back({{rows, columns}, numerator, denominator, id});
  }

  void stamp_terms(BranchId id, const ir::Edge& rows, bool negated) {
    if (ports_.input == id) draft_.system.sources.push_back({rows, ir::one.negated_if(negated), id});
    for (const ir::Term& term : network_[id].terms) {
      if (term.gain.is_zero()) continue;
      if (term.of.kind != Quantity::Kind::unity) {
        stamp(id, rows, edge_of(term.of), term.gain.negated_if(negated));
      } else if (!ports_.input) {
        draft_.system.sources.push_back({rows, term.gain.negated_if(negated), id});
      }
    }
  }

  /// States that `columns` equals the sum of the branch's terms.
  void stamp_law(BranchId id, const ir::Edge& columns) {
    const auto counts = [&](const ir::Term& term) {
      return !term.gain.is_zero() && (term.of.kind != Quantity::Kind::unity || !ports_.input);
    };
    if (options_.merge && ports_.input != id && std::ranges::none_of(network_[id].terms, counts)) {
      draft_.constraints[ir::column_side].push_back(columns);
      return;
    }
    const ir::Edge law = add_own(ir::row_side, id);
    stamp(id, law, columns, ir::one);
    stamp_terms(id, law, true);
  }

  /// Adds an unconstrained current along `rows`.
  void stamp_free_current(BranchId id, const ir::Edge& rows) {
    if (is_measured(id)) {
      stamp(id, rows, current_columns_[id.index()], ir::one);
    } else {
      draft_.constraints[ir::row_side].push_back(rows);
    }
  }

  void stamp_branch(BranchId id) {
    const ir::Branch& branch = network_[id];
    ir::Edge across = ir::Edge::between(branch.plus.index(), branch.minus.index());
    if (branch.law == Law::voltage_mirror || branch.law == Law::current_mirror) across.ends[1].sign = 1;
    switch (branch.law) {
      case Law::voltage:
        if (is_plain_impedance(id) && !is_measured(id))
          return stamp(id, across, across, ir::one, branch.terms[0].gain);
        stamp_free_current(id, across);
        return stamp_law(id, across);
      case Law::current:
        if (!is_measured(id)) return stamp_terms(id, across, false);
        stamp_free_current(id, across);
        return stamp_law(id, current_columns_[id.index()]);
      case Law::nullator:
      case Law::voltage_mirror: return stamp_law(id, across);
      case Law::norator:
      case Law::current_mirror: return stamp_free_current(id, across);
      case Law::switched:
        support::fail(
            branch.where,
            fmt::format("{} is a switch, and this analysis does not support switched circuits", branch.name),
            "eval, mc, tolerance, report, emit and bench support switched circuits");
    }
  }

  const ir::Network& network_;
  const Ports& ports_;
  const AssemblyOptions& options_;
  /// By branch; null where nothing measures the current.
  std::vector<ir::Edge> current_columns_;
  Draft draft_;
};

/// Applies the merges to one side of the system, and numbers the remaining rows or columns without gaps.
void renumber(ir::System& system, ir::Side side, SignedSets& merged) {
  std::vector<std::uint32_t> numbers(system.size(side));
  std::vector<ir::Origin> origins;
  for (std::uint32_t i = 0; i < numbers.size(); ++i) {
    if (!merged.is_root(i)) continue;
    numbers[i] = static_cast<std::uint32_t>(origins.size());
    origins.push_back(system.origins[side][i]);
  }
  system.origins[side] = std::move(origins);
  const auto update = [&](ir::Edge& edge) {
    edge = merged.find(edge);
    for (ir::End& end : edge.ends) end.index = numbers[end.index];
  };
  for (ir::Stamp& stamp : system.stamps) update(stamp.edges[side]);
  if (side == ir::row_side) {
    for (ir::Source& source : system.sources) update(source.rows);
  } else {
    std::ranges::for_each(system.probes, update);
  }
  std::erase_if(system.stamps, [&](const ir::Stamp& stamp) { return stamp.edges[side].is_null(); });
}

SignedSets connected_parts(const ir::System& system, ir::Side side) {
  SignedSets parts(system.size(side));
  for (const ir::Stamp& stamp : system.stamps) parts.close(stamp.edges[side]);
  return parts;
}

/// A floating subcircuit has one redundant current law, and an undetermined common-mode voltage.
void ground_floating_parts(ir::System& system, ir::Side side, const SignedSets& parts) {
  SignedSets grounded(system.size(side));
  for (std::uint32_t i = 1; i < system.size(side); ++i) {
    if (parts.is_root(i)) grounded.close(ir::Edge::between(i, 0));
  }
  renumber(system, side, grounded);
}

void require_references(const ir::Network& network, const Ports& ports, const ir::System& system,
                        std::array<SignedSets, 2>& parts) {
  for (const ir::Source& source : system.sources) {
    if (parts[ir::row_side].find(source.rows).is_null()) continue;
    support::fail(network[source.branch].where,
                  fmt::format("the current of {} has no return path", network[source.branch].name),
                  "add a path between its two nodes; a large resistor is enough");
  }
  for (std::size_t i = 0; i < ports.outputs.size(); ++i) {
    if (parts[ir::column_side].find(system.probes[i]).is_null()) continue;
    const ir::Output& output = ports.outputs[i];
    support::fail(
        output.where.file ? output.where : network[output.quantity.plus].where,
        fmt::format("{} is undefined: its nodes are in two parts of the circuit that are not connected",
                    output.name),
        "measure between two nodes of one part, as in V(a,b), or connect the parts with a resistor");
  }
}

[[noreturn]] void refuse_as_undriven(const ir::Network& network) {
  const support::Span& other = network.other_analysis;
  const std::string cause =
      other.file && network.frequencies.empty()
          ? fmt::format("; the netlist is for a {} analysis, which symsens does not run", other.text())
          : "";
  support::fail(network.where, "no source has an AC value, so nothing drives the circuit" + cause,
                "add 'AC 1' to a source, or name one with --in");
}

}  // namespace

void require_source(const ir::Network& network, const Ports& ports) {
  const auto drives = [](const ir::Term& term) {
    return term.of.kind == Quantity::Kind::unity && !term.gain.is_zero();
  };
  const auto is_source = [&](const ir::Branch& branch) { return std::ranges::any_of(branch.terms, drives); };
  if (!ports.input && std::ranges::none_of(network.branches, is_source)) refuse_as_undriven(network);
}

ir::System assemble(const ir::Network& network, const Ports& ports, const AssemblyOptions& options) {
  auto [system, constraints] = Stamper(network, ports, options).run();
  if (system.sources.empty()) refuse_as_undriven(network);
  for (const ir::Side side : ir::both_sides) {
    SignedSets merged(system.size(side));
    for (const ir::Edge& edge : constraints[side]) system.has_redundant_constraint |= !merged.close(edge);
    renumber(system, side, merged);
  }
  std::array parts{connected_parts(system, ir::row_side), connected_parts(system, ir::column_side)};
  for (const ir::Source& source : system.sources) {
    // Nullators or shorts already fix the voltage across a voltage source.
    system.has_redundant_constraint |=
        network[source.branch].law == Law::voltage && !parts[ir::row_side].find(source.rows).is_null();
  }
  if (!system.has_redundant_constraint && options.merge) require_references(network, ports, system, parts);
  for (const ir::Side side : ir::both_sides) ground_floating_parts(system, side, parts[side]);
  std::erase_if(system.sources, [](const ir::Source& source) { return source.rows.is_null(); });
  return system;
}

}  // namespace symsens::passes
