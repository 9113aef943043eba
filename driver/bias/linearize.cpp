#include "driver/bias/linearize.hpp"

#include <fmt/core.h>

#include "driver/bias/tapes.hpp"
#include "ir/network/gains.hpp"
#include "passes/bias/circuit/describe.hpp"
#include "passes/bias/circuit/floating_nodes.hpp"
#include "runtime/bias/dc_solver.hpp"
#include "symsens/error.hpp"

namespace symsens::driver {
namespace {

using support::Severity;

support::Diagnostic failure_of(const ir::DcEquations& equations, const runtime::Trouble& trouble,
                               const support::Span& cause) {
  constexpr std::size_t max_named = 6;
  const auto name_of = [&](std::size_t i) {
    return fmt::format("{}({})", equations.unknowns[i].is_current ? 'I' : 'V', equations.unknowns[i].name);
  };
  if (trouble.undetermined) {
    const ir::Unknown& unknown = equations.unknowns[*trouble.undetermined];
    return {Severity::error, unknown.where,
            fmt::format("no operating point was found: the DC value of {} is undetermined",
                        name_of(*trouble.undetermined)),
            unknown.is_current ? "look for a loop of voltage sources, or for an amplifier without DC feedback"
                               : "give the node a DC path to ground"};
  }
  std::vector<std::string> nodes;
  for (const std::size_t i : trouble.unknowns) {
    if (nodes.size() < max_named && !equations.unknowns[i].is_current) nodes.push_back(name_of(i));
  }
  std::vector<std::string> parts;
  for (const std::size_t i : trouble.owners) {
    if (parts.size() < max_named) parts.push_back(equations.owners[i].name);
  }
  std::string message = "no operating point was found";
  if (!nodes.empty()) message += fmt::format(": {} did not settle", support::list_in_words(nodes));
  if (!parts.empty())
    message += fmt::format("; the nonlinear parts that kept changing are {}", support::list_in_words(parts));
  return {Severity::error, trouble.owners.empty() ? cause : equations.owners[trouble.owners.front()].where,
          message, "check the supplies and the DC paths, or give starting voltages with .nodeset"};
}

/// Runs ngspice at most once, and only if it is asked to.
class Simulator {
 public:
  Simulator(frontend::Reading& reading, const ir::LargeSignal& resolved, passes::bias::Deadline deadline)
      : reading_(&reading), resolved_(&resolved), deadline_(deadline) {}

  const passes::bias::Simulation& result() {
    if (result_) return *result_;
    const ir::Network& network = reading_->network;
    result_ = passes::bias::simulate(network, *resolved_, deadline_,
                                     passes::bias::cause_of(network, reading_->large_signal));
    for (const support::Diagnostic& warning : result_->warnings) {
      if (std::ranges::count(reading_->warnings, warning.message, &support::Diagnostic::message) == 0)
        reading_->warnings.push_back(warning);
    }
    return *result_;
  }

 private:
  frontend::Reading* reading_;
  const ir::LargeSignal* resolved_;
  passes::bias::Deadline deadline_;
  std::optional<passes::bias::Simulation> result_;
};

runtime::DcSolver solver_for(const ir::Network& network, const ir::DcEquations& equations) {
  return {equations, flow_tape(equations, ir::nominal_values(network), {})};
}

/// Some nodes turn out to be floating only when the equations are solved, such as those that only a
/// controlled current source drives. Each is grounded in turn.
std::optional<std::vector<double>> solve_with_grounding(frontend::Reading& reading, ir::Bias& bias,
                                                        runtime::Trouble& trouble) {
  constexpr std::size_t max_grounded = 20;
  std::set<std::size_t> grounded;
  while (true) {
    if (auto solution = solver_for(reading.network, bias.equations).solve(trouble)) return solution;
    const std::size_t unknown = trouble.undetermined.value_or(0);
    if (unknown == 0 || bias.equations.unknowns[unknown].is_current || grounded.size() == max_grounded ||
        !grounded.insert(unknown).second)
      return std::nullopt;
    reading.warnings.push_back(passes::bias::ground_node(bias, static_cast<std::uint32_t>(unknown)));
  }
}

std::vector<double> solve(frontend::Reading& reading, ir::Bias& bias, std::span<const double> start,
                          Simulator& ngspice) {
  const auto solve_from = [&](std::span<const double> voltages) {
    return solver_for(reading.network, bias.equations).solve_from(voltages);
  };
  if (auto solution = start.empty() ? std::nullopt : solve_from(start)) return std::move(*solution);
  runtime::Trouble trouble;
  if (auto solution = solve_with_grounding(reading, bias, trouble)) return std::move(*solution);
  if (start.empty() && !reading.large_signal.is_linear()) {
    try {
      if (auto solution = solve_from(ngspice.result().node_voltages)) return std::move(*solution);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): ngspice is absent or failed too.
    }
  }
  support::fail(std::vector{
      failure_of(bias.equations, trouble, passes::bias::cause_of(reading.network, reading.large_signal))});
}

}  // namespace

std::optional<passes::bias::Reference> linearize(frontend::Reading& reading, const ReadOptions& options) {
  const passes::bias::Deadline deadline =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(options.bias_seconds);
  auto bias = std::make_shared<ir::Bias>();
  passes::bias::Description description = passes::bias::describe(
      reading.network, reading.large_signal, reading.requests, reading.known_settings, deadline, *bias);
  std::ranges::move(description.warnings, std::back_inserter(reading.warnings));
  Simulator ngspice(reading, description.resolved, deadline);
  bias->solution = solve(reading, *bias, description.start, ngspice);
  std::optional<passes::bias::Reference> reference;
  if (bias->is_nonlinear && (options.check_bias || bias->is_local))
    reference = description.reference ? *description.reference : ngspice.result().reference;
  std::ranges::move(description.add_small_signal(), std::back_inserter(reading.warnings));
  reading.network.bias = std::move(bias);
  return reference;
}

}  // namespace symsens::driver
