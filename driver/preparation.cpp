#include "driver/preparation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "symsens/kernel.hpp"

namespace symsens::driver {
namespace {

using Complex = std::complex<double>;

/// The node voltages of the linear circuit, in the same order as the reference's voltages.
std::vector<Complex> response_of(const Circuit& circuit, const passes::bias::Reference& reference) {
  Options options;
  if (reference.input) options.input = circuit.network()[*reference.input].name;
  options.variables.emplace();
  options.order = 0;
  options.method = Method::eliminate;
  options.engine = Engine::interpreter;
  options.frequencies = reference.hertz;
  const Kernel kernel = compile(circuit, options);
  Workspace workspace = kernel.workspace();
  std::vector<double> results(kernel.layout().size());
  std::vector<Complex> voltages;
  for (const double& hertz : reference.hertz) {
    kernel.evaluate({1, &hertz, kernel.nominal().data(), results.data()}, workspace);
    for (std::size_t output = 0; output < kernel.outputs().size(); ++output) {
      const std::size_t position = kernel.layout().value(output);
      voltages.emplace_back(results[position], results[position + 1]);
    }
  }
  return voltages;
}

/// The relative differences. A voltage far below the largest voltage at its frequency is mostly ngspice's
/// rounding error, so the divisor has a lower bound.
std::vector<double> differences(std::span<const Complex> ours, const passes::bias::Reference& reference) {
  constexpr double noise = 1e-6;
  std::vector<double> result;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    const auto row =
        std::span(reference.voltages).subspan(i - i % reference.nodes.size(), reference.nodes.size());
    const double floor = noise * std::abs(std::ranges::max(row, {}, [](Complex v) { return std::abs(v); }));
    const double gap = std::abs(ours[i] - reference.voltages[i]);
    result.push_back(gap == 0 ? 0 : gap / std::max(std::abs(reference.voltages[i]), floor));
  }
  std::ranges::replace_if(result, [](double x) { return std::isnan(x); }, INFINITY);
  return result;
}

std::optional<support::Diagnostic> find_mismatch(const Circuit& circuit,
                                                 const passes::bias::Reference& reference) {
  constexpr double tolerance = 0.005;
  const ir::Network& network = circuit.network();
  support::Diagnostic unchecked{
      support::Severity::warning, network.where,
      "the linear circuit could not be checked against ngspice's AC analysis",
      "look for a node voltage or a loop current that the circuit does not determine"};
  if (reference.voltages.empty()) return unchecked;
  std::vector<double> gaps;
  try {
    gaps = differences(response_of(circuit, reference), reference);
  } catch (const Error&) {
    return unchecked;  // The user's own request reports the cause later.
  }
  const auto worst = static_cast<std::size_t>(std::ranges::max_element(gaps) - gaps.begin());
  if (gaps[worst] <= tolerance) return std::nullopt;
  const ir::CircuitNode& node = network[reference.nodes[worst % reference.nodes.size()]];
  return support::Diagnostic{
      support::Severity::warning, node.where,
      fmt::format("the linear circuit differs from ngspice's AC analysis by {:.3g} % in V({}) at {:.4g} Hz",
                  100 * gaps[worst], node.name, reference.hertz[worst / reference.nodes.size()]),
      "the small-signal model omits an effect of a device model; expect errors of this size"};
}

}  // namespace

void require_finite(std::string_view parameter, double value, const support::Span& where) {
  if (!std::isfinite(value))
    support::fail(where, fmt::format("{} is not a valid value for '{}'", value, parameter),
                  "give a finite number");
}

frontend::ReadOptions frontend_options(const ReadOptions& options) {
  for (const auto& [name, value] : options.settings) require_finite(name, value, {});
  for (const ToleranceRule& rule : options.tolerances)
    require_finite(rule.pattern, rule.tolerance.amount, {});
  return {.include_paths = options.include_paths,
          .default_coil_resistance = options.default_coil_resistance,
          .settings = options.settings,
          .include_root = options.include_root,
          .tolerances = options.tolerances,
          .parameters = options.parameters,
          .dialect = options.dialect};
}

ir::Network with_probes(ir::Network network, const passes::bias::Reference& reference) {
  network.outputs.clear();
  for (const ir::NodeId node : reference.nodes)
    network.outputs.push_back({network[node].name, ir::Quantity::voltage(node, ir::ground)});
  return network;
}

void drop_unused_steps(frontend::Reading& reading) {
  const bool has_draws = std::ranges::any_of(reading.network.parameters, &ir::Parameter::is_drawn_in_steps);
  std::erase_if(reading.network.steps, [&](const ir::SteppedParameter& step) {
    const auto has_step_name = [folded = support::fold_case(step.name)](const std::string& name) {
      return support::fold_case(name) == folded;
    };
    if (std::ranges::any_of(reading.network.parameters, has_step_name, &ir::Parameter::name) ||
        std::ranges::any_of(reading.constants, has_step_name) ||
        reading.known_settings.contains(support::fold_case(step.name)))
      return false;
    // With random values, a parameter that nothing uses counts the runs.
    if (has_draws && step.name.find('.') == std::string::npos) return false;
    reading.warnings.push_back(
        {support::Severity::warning, step.where,
         fmt::format("'{}' is not a parameter that the circuit uses, so its .step card is ignored",
                     step.name),
         "step a .param that an element uses, a source, or a model's setting; to sample tolerances, use "
         "'symsens mc'"});
    return true;
  });
}

void compare_with_ngspice(const Circuit& circuit, const passes::bias::Reference& reference,
                          std::vector<support::Diagnostic>& warnings) {
  if (reference.hertz.empty()) return;
  if (auto mismatch = find_mismatch(circuit, reference)) warnings.push_back(std::move(*mismatch));
}

void apply_tolerances(frontend::Reading& reading) {
  std::ranges::copy(ir::apply_rules(reading.requests.rules, reading.network),
                    std::back_inserter(reading.warnings));
}

}  // namespace symsens::driver
