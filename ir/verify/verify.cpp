#include "ir/verify/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "ir/graph/cone.hpp"

namespace symsens::ir {
namespace {

[[noreturn]] void fail(std::string_view subject, std::string_view fault) {
  throw std::logic_error(fmt::format("internal error: {} {}", subject, fault));
}

/// Inline, because it runs several times for each node.
[[gnu::always_inline]] inline void require(bool condition, std::string_view subject, std::string_view fault) {
  if (!condition) fail(subject, fault);
}

void verify_operation(const Graph& graph, const Node& node) {
  Traits inherited;
  for (const Expr operand : node.operands()) inherited = inherited | graph.traits(operand);
  require(node.traits == traits_of(node.op, node.function, inherited), "a node",
          "has other traits than its operands");
  const bool needs_real = node.op == Op::call ? !accepts_complex(node.function) && inherited.complex
                          : node.op == Op::less
                              ? inherited.complex
                              : node.op == Op::select && graph.traits(node.slots[0]).complex;
  require(!needs_real, "a real operation", "has a complex operand");
  const std::size_t unsigned_operands = node.op == Op::add                                 ? 1
                                        : node.op == Op::multiply || node.op == Op::divide ? 2
                                                                                           : 0;
  require(std::ranges::none_of(node.operands().first(unsigned_operands), &Expr::negated), "a node",
          "has a sign on an operand that must have none");
}

bool is_in_range(const Network& network, const Quantity& quantity) {
  if (quantity.kind == Quantity::Kind::current) return quantity.branch.index() < network.branches.size();
  return quantity.plus.index() < network.nodes.size() && quantity.minus.index() < network.nodes.size();
}

void verify_edge(const System& system, Side side, const Edge& edge) {
  for (const End end : edge.ends) {
    require(end.index < system.size(side), "an edge", "ends outside the system");
    require(end.sign == 1 || end.sign == -1, "an edge", "has a sign other than 1 or -1");
  }
}

std::size_t index_limit(const Tape& tape, Opcode opcode, EstimateStores estimates) {
  switch (opcode) {
    case Opcode::constant: return tape.constants.size();
    case Opcode::parameter: return tape.parameter_count;
    case Opcode::uniform: return tape.uniform_count;
    case Opcode::result: return tape.result_count;
    case Opcode::error_estimate: return estimates == EstimateStores::any ? must_be_finite + 1 : 1;
    default: return 1;
  }
}

Cone verified_cone(const Graph& graph, std::span<const Expr> roots, std::size_t parameter_count) {
  // The cone can only be collected once these two hold.
  for (const Expr root : roots) require(root.node() < graph.size(), "a root", "lies outside its graph");
  for (std::size_t i = 0; i < graph.size(); ++i) {
    const Node node = graph[Expr::of_node(i)];
    require(node.arity == arity_of(node.op, node.function), "a node", "has the wrong number of operands");
    for (const Expr operand : node.operands())
      require(operand.node() < i, "a node", "comes before its operand");
  }
  Cone cone(graph, roots);
  for (const Expr expr : cone.nodes()) {
    const Node node = graph[expr];
    if (node.arity > 0) verify_operation(graph, node);
    require(node.op != Op::parameter || node.leaf_index() < parameter_count, "a node",
            "is an unknown parameter");
  }
  return cone;
}

}  // namespace

void verify(const Graph& graph, std::span<const Expr> roots, std::size_t parameter_count) {
  verified_cone(graph, roots, parameter_count);
}

void verify(const Network& network) {
  std::vector<Expr> roots;
  for (const Branch& branch : network.branches) {
    require(is_in_range(network, Quantity::voltage(branch.plus, branch.minus)), branch.name,
            "is connected to an unknown node");
    require(branch.terms.empty() || branch.law == Law::voltage || branch.law == Law::current, branch.name,
            "has terms, but no voltage or current law");
    require(branch.law != Law::switched || network.clock.has_value(), branch.name,
            "is a switch without a clock");
    for (const Term& term : branch.terms) {
      require(is_in_range(network, term.of), branch.name, "is controlled by an unknown node or branch");
      roots.push_back(term.gain);
    }
  }
  for (const Output& output : network.outputs)
    require(is_in_range(network, output.quantity), output.name, "measures an unknown node or branch");
  if (network.clock) {
    roots.push_back(network.clock->frequency);
    roots.insert(roots.end(), network.clock->shares.begin(), network.clock->shares.end());
  }
  verify(network.graph, roots, network.parameters.size());
}

void verify(const System& system, const Network& network) {
  for (const Side side : both_sides) {
    require(system.size(side) > 0 && system.origins[side][0] == Origin{}, "a system",
            "does not start with ground");
    for (const Origin origin : system.origins[side]) {
      require(origin.index < (origin.is_branch ? network.branches.size() : network.nodes.size()),
              "a row or column", "stands for an unknown node or branch");
    }
  }
  std::vector<Expr> weights;
  for (const Stamp& stamp : system.stamps) {
    for (const Side side : both_sides) {
      verify_edge(system, side, stamp.edges[side]);
      require(!stamp.edges[side].is_null(), "a stamp", "has a null edge");
    }
    require(stamp.branch.index() < network.branches.size(), "a stamp", "belongs to an unknown branch");
    require(!stamp.denominator.is_zero(), "a stamp", "has the denominator zero");
    weights.insert(weights.end(), {stamp.numerator, stamp.denominator});
  }
  for (const Source& source : system.sources) {
    verify_edge(system, row_side, source.rows);
    require(source.branch.index() < network.branches.size(), "a source", "belongs to an unknown branch");
    weights.push_back(source.amplitude);
  }
  for (const Edge& probe : system.probes) verify_edge(system, column_side, probe);
  verify(network.graph, weights, network.parameters.size());
}

void verify(const Program& program) {
  const ResultList& list = program.result_list;
  require(program.results.size() == (program.is_real ? list.real_count() : list.size()), "a program",
          "has another number of results than its list");
  require(program.is_bounded.empty() || program.is_bounded.size() == program.results.size(), "a program",
          "does not say of each result whether it is bounded");
  const std::vector<Expr> roots = program.roots();
  const Cone cone = verified_cone(program.graph, roots, program.parameter_count + 1);
  const auto is_complex = [&](Expr expr) { return program.graph.traits(expr).complex; };
  for (const Expr root : roots)
    require(!program.graph.traits(root).marked, "a program", "still has a marker");
  require(std::ranges::none_of(program.error_estimates, is_complex), "an error estimate", "is complex");
  if (program.is_real) {
    require(std::ranges::none_of(cone.nodes(), is_complex), "a real program", "has a complex value");
    return;
  }
  const std::vector<Result> entries = list.entries();
  for (std::size_t i = 0; i < entries.size(); ++i) {
    require(entries[i].type == ValueType::complex || !is_complex(program.results[i]),
            list.quantities()[entries[i].quantity].name, "is declared real, but is complex");
  }
}

void verify(const Tape& tape, EstimateStores estimates) {
  std::vector<int> result_stores(tape.result_count);
  int estimate_stores = 0;
  for (std::size_t i = 0; i < tape.instructions.size(); ++i) {
    const Instruction& instruction = tape.instructions[i];
    require(instruction.index < index_limit(tape, instruction.opcode, estimates), "an instruction",
            "has an index that is out of range");
    for (const ValueId operand : instruction.operands()) {
      require(operand.index() < i && !is_store(tape[operand].opcode), "an instruction",
              "has an operand that is not an earlier value");
    }
    if (instruction.opcode == Opcode::result) ++result_stores[instruction.index];
    if (instruction.opcode == Opcode::error_estimate) ++estimate_stores;
  }
  require(std::ranges::all_of(result_stores, [](int count) { return count == 1; }), "a tape",
          "does not store each result exactly once");
  require(
      estimates == EstimateStores::any || estimate_stores == (estimates == EstimateStores::single ? 1 : 0),
      "a tape", "stores the wrong number of error estimates");
}

}  // namespace symsens::ir
