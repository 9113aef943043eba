// The input of the passes: a network and a request, with every name resolved.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "ir/network/network.hpp"
#include "ir/program/program.hpp"
#include "passes/error_limits.hpp"
#include "support/ranges.hpp"
#include "symsens/options.hpp"

namespace symsens::passes {

/// What drives the circuit and what is measured.
struct Ports {
  /// The one source that is on, with amplitude 1. Default: all, as the netlist gives them.
  std::optional<ir::BranchId> input;
  std::vector<ir::Output> outputs;
};

/// Where a kernel is expected to work. It guides choices of form and scale, and never changes a result.
struct TuningDomain {
  /// By ParameterId.
  std::vector<double> values;
  /// The lowest and highest frequency, both positive.
  std::array<double, 2> band{1, 1};
};

struct Problem {
  const ir::Network& network;
  Ports ports;
  /// The parameters that stay variable. The others keep their values in `domain`.
  std::vector<ir::ParameterId> variables;
  TuningDomain domain;
  int order = 1;
  Effort effort = Effort::normal;
  Form form = Form::automatic;
  bool by_s = false;
  int sideband = 0;
  /// Keeps `network` alive if it was made for this problem.
  std::shared_ptr<const ir::Network> owned_network;
  ErrorLimits error_limits = double_error_limits;
  /// The operations that do not depend on the frequency will run once for this many points.
  std::size_t points_per_set = 1;

  /// The outputs and their derivatives.
  ir::ResultList result_list() const {
    std::vector<std::string> names =
        support::transformed(variables, [&](ir::ParameterId id) { return network[id].name; });
    if (by_s) names.emplace_back("s");
    const auto named = [](const ir::Output& output) { return ir::NamedValue{output.name}; };
    return ir::ResultList(support::transformed(ports.outputs, named), std::move(names), order);
  }

  /// A program with a copy of the network's graph, whose results are still to be built.
  ir::Program new_program() const { return {network.graph, network.parameters.size(), result_list()}; }

  /// What to differentiate by.
  std::vector<ir::Expr> variables_in(ir::Graph& graph) const {
    std::vector<ir::Expr> leaves =
        support::transformed(variables, [&](ir::ParameterId id) { return graph.parameter(id); });
    if (by_s) leaves.push_back(ir::laplace_s);
    return leaves;
  }
};

}  // namespace symsens::passes
