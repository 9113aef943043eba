#include "driver/symbolic/cofactor.hpp"

#include <fmt/core.h>

#include "driver/pipeline.hpp"
#include "frontend/read.hpp"
#include "ir/graph/differentiate.hpp"
#include "ir/graph/evaluate.hpp"
#include "ir/graph/rewrite.hpp"
#include "passes/derivatives/hoang.hpp"

namespace symsens::driver {
namespace {

using ir::Expr;
using ir::Quantity;

/// Replaces each driving voltage source with an admittance whose value is a marker, and returns the markers.
/// Setting a marker to 0 removes the source. The derivative with respect to the marker shorts the source.
std::vector<Expr> remove_sources(ir::Network& network, std::optional<ir::BranchId> input) {
  std::vector<Expr> markers;
  for (std::size_t i = 0; i < network.branches.size(); ++i) {
    ir::Branch& branch = network.branches[i];
    const bool has_amplitude =
        std::erase_if(branch.terms, [](const ir::Term& t) { return t.of.kind == Quantity::Kind::unity; }) > 0;
    if (!(input ? input->index() == i : has_amplitude) || !branch.is_source || branch.law != ir::Law::voltage)
      continue;
    markers.push_back(network.graph.new_marker());
    branch.law = ir::Law::current;
    branch.terms = {{markers.back(), Quantity::voltage(branch.plus, branch.minus)}};
  }
  return markers;
}

/// Adds a transadmittance whose value is a marker. The derivative of the determinant with respect to the
/// marker is the cofactor (Percival theorem 2).
Expr add_deletion(ir::Network& network, const Deletion& deletion) {
  const auto pair = [&](const std::array<std::string, 2>& nodes) {
    return frontend::resolve_output(network, fmt::format("V({},{})", nodes[0], nodes[1])).quantity;
  };
  const Quantity rows = pair(deletion.rows);
  const Expr marker = network.graph.new_marker();
  network.branches.push_back(
      {"the cofactor", ir::Law::current, rows.plus, rows.minus, {{marker, pair(deletion.columns)}}});
  return marker;
}

/// Adds an isolated node whose response is 1, so that the denominator of that response is exactly the
/// determinant.
ir::Output add_trivial_port(ir::Network& network) {
  const ir::NodeId node(network.nodes.size());
  const Quantity voltage = Quantity::voltage(node, ir::ground);
  network.nodes.push_back({"apart", {}, true});
  network.branches.push_back(
      {"apart", ir::Law::current, node, ir::ground, {{ir::one, voltage}, {-ir::one, {}}}});
  return {"apart", voltage};
}

Expr coefficient(ir::Graph& graph, Expr polynomial, std::span<const Expr> markers) {
  for (const Expr marker : markers)
    polynomial = ir::gradient(graph, polynomial, std::span(&marker, 1)).front();
  return ir::without_markers(graph, std::span(&polynomial, 1)).front();
}

}  // namespace

bool is_negative(const ir::Graph& graph, Expr polynomial, const passes::TuningDomain& domain) {
  // A long double's exponent holds the determinant of a few hundred nodes.
  const auto leaf = [&](const ir::Node& node, std::span<const long double> x) -> long double {
    switch (node.op) {
      case ir::Op::constant: return node.constant();
      case ir::Op::parameter: return domain.values[node.leaf_index()];
      case ir::Op::call:
        if (node.function == ir::Function::im) return x.front();
        return apply(node.function, static_cast<double>(x.front()), static_cast<double>(x.back()));
      case ir::Op::less: return x[0] < x[1] ? 1 : 0;
      case ir::Op::select: return x[0] != 0 ? x[1] : x[2];
      default: return ir::s_at(domain.band[1]).imag();
    }
  };
  return ir::evaluate_over<long double>(graph, std::span(&polynomial, 1), leaf).front() < 0;
}

Expr summative_cofactor(ir::Graph& graph, const passes::Problem& problem,
                        std::span<const Deletion> deletions) {
  ir::Network network = problem.network;
  const std::vector<Expr> shorts = remove_sources(network, problem.ports.input);
  const std::vector<Expr> markers =
      support::transformed(deletions, [&](const Deletion& d) { return add_deletion(network, d); });
  const ir::Output apart = add_trivial_port(network);
  const ir::System system = assemble_system({network, {.outputs = {apart}}});
  graph = network.graph;
  const auto fractions = passes::extract_outputs(graph, system, problem.domain, {problem.effort});
  if (!fractions) refuse_as_too_wide(network);
  const Expr determinant = fractions->front().denominator;
  const bool flips = is_negative(graph, coefficient(graph, determinant, shorts), problem.domain);
  return coefficient(graph, determinant, markers).negated_if(flips);
}

}  // namespace symsens::driver
