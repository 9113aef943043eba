#include "passes/bias/circuit/describe.hpp"

#include <fmt/core.h>

#include "passes/bias/circuit/dc_branches.hpp"
#include "passes/bias/circuit/floating_nodes.hpp"

namespace symsens::passes::bias {
namespace {

using support::Severity;

void require_bias_known(const ir::Network& network, const ir::LargeSignal& large_signal,
                        const support::Span& cause) {
  constexpr std::size_t max_reported = 20;
  if (network.clock) {
    support::fail(
        cause,
        large_signal.is_linear()
            ? "a circuit with clocked switches has no single operating point"
            : "this nonlinear part has no single operating point, because the circuit has clocked switches",
        large_signal.is_linear() ? "use 'symsens eval --freq 0' for the mean response to a constant input"
                                 : "replace the part by a linear model");
  }
  std::vector<support::Diagnostic> faults;
  for (const ir::Parameter& parameter : network.parameters) {
    if (parameter.nominal) continue;
    const std::string& name = parameter.name;
    faults.push_back({Severity::error, parameter.where,
                      fmt::format("'{}' has no value, and the operating point needs one", name),
                      fmt::format("give it a value in the netlist, or with --set {}=VALUE", name)});
  }
  for (const auto& [branch, value] : large_signal.offsets) {
    if (value) continue;
    faults.push_back({Severity::error, network[branch].where,
                      fmt::format("the DC value of '{}' is not known, and the operating point needs it",
                                  network[branch].name),
                      "give it a DC value, as in 'DC 0'"});
  }
  faults.resize(std::min(faults.size(), max_reported));
  if (!faults.empty()) support::fail(faults);
}

}  // namespace

support::Span cause_of(const ir::Network& network, const ir::LargeSignal& large_signal) {
  if (!large_signal.devices.empty()) return large_signal.devices.front().where;
  return large_signal.behaviours.empty() ? network.where
                                         : network[large_signal.behaviours.front().branch].where;
}

Description describe(ir::Network& network, const ir::LargeSignal& large_signal, const ir::Requests& requests,
                     std::set<std::string>& known_settings, Deadline deadline, ir::Bias& bias) {
  require_bias_known(network, large_signal, cause_of(network, large_signal));
  bias.is_nonlinear = !large_signal.is_linear();
  DcBuilder builder(network, requests, bias);
  DescribedDevices devices = describe_devices(builder, large_signal, deadline);
  AddSmallSignal of_branches = describe_branches(builder, large_signal, bias);
  std::ranges::move(ground_floating_nodes(bias), std::back_inserter(devices.warnings));
  for (const auto& [node, volts] : large_signal.guesses) {
    if (node != ir::ground) bias.equations.guesses.emplace_back(node.index(), volts);
  }
  known_settings.insert(builder.settings().known().begin(), builder.settings().known().end());

  auto add_small_signal = [&network, &large_signal, &bias, requested = requests.parameters,
                           of_devices = std::move(devices.small_signal),
                           of_branches = std::move(of_branches)] {
    SmallSignalBuilder small_signal(network, bias, requested);
    for (std::size_t d = 0; d < of_devices.size(); ++d) {
      small_signal.begin({large_signal.devices[d].name, large_signal.devices[d].where});
      of_devices[d](small_signal);
    }
    of_branches(small_signal);
    for (const ir::Parameter& parameter : network.parameters)
      bias.parameter_values.push_back(*parameter.nominal);
    return small_signal.warnings();
  };
  return {std::move(add_small_signal), std::move(devices.warnings), std::move(devices.start),
          std::move(devices.resolved), std::move(devices.reference)};
}

}  // namespace symsens::passes::bias
