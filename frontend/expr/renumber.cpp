#include "frontend/expr/renumber.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "frontend/expr/substitute.hpp"
#include "ir/graph/cone.hpp"
#include "support/ranges.hpp"
#include "support/unique_names.hpp"

namespace symsens::frontend {
namespace {

using Held = std::vector<ir::Expr*>;

/// The strongest use of a parameter.
enum class Use : std::uint8_t { none, dc_value, setting_in_gain, element_value };

/// The expressions of the small-signal circuit.
Held gains_of(ir::Network& network, ir::LargeSignal& large_signal) {
  Held held;
  for (ir::Behaviour& behaviour : large_signal.behaviours) held.push_back(&behaviour.filter);
  for (ir::Branch& branch : network.branches) {
    for (ir::Term& term : branch.terms) held.push_back(&term.gain);
  }
  if (!network.clock) return held;
  held.push_back(&network.clock->frequency);
  for (ir::Expr& share : network.clock->shares) held.push_back(&share);
  return held;
}

std::vector<ir::Amount*> amounts_of(ir::LargeSignal& large_signal) {
  std::vector<ir::Amount*> amounts{&large_signal.celsius};
  const auto add = [&](std::vector<ir::Setting>& settings) {
    for (ir::Setting& setting : settings) amounts.insert(amounts.end(), {&setting.value, &setting.lot_shift});
  };
  add(large_signal.options);
  for (ir::DeviceModel& model : large_signal.models) add(model.settings);
  for (ir::Device& device : large_signal.devices) add(device.settings);
  for (ir::Offset& offset : large_signal.offsets) {
    if (offset.value) amounts.push_back(&*offset.value);
  }
  for (ir::DcGain& gain : large_signal.dc_gains) amounts.push_back(&gain.value);
  return amounts;
}

Held dc_values_of(ir::LargeSignal& large_signal) {
  Held held;
  for (ir::Amount* amount : amounts_of(large_signal)) {
    if (amount->expr) held.push_back(&*amount->expr);
  }
  for (ir::Behaviour& behaviour : large_signal.behaviours) {
    for (ir::Expr& argument : behaviour.arguments) held.push_back(&argument);
  }
  return held;
}

std::vector<ir::Expr> roots_of(const Held& held) {
  return support::transformed(held, [](const ir::Expr* expr) { return *expr; });
}

/// Raises the use of each parameter in the expressions. Inside a setting, the use is at most
/// `setting_in_gain`.
void record_uses(const ir::Graph& graph, const Held& held, Use use, std::vector<Use>& by_parameter) {
  const ir::Cone cone(graph, roots_of(held));
  std::vector<Use> uses(cone.size());
  for (const ir::Expr* root : held) uses[cone.position(*root)] = use;
  for (std::size_t i = cone.size(); i-- > 0;) {
    const ir::Node node = graph[cone.nodes()[i]];
    const Use own = node.op == ir::Op::stop_gradient ? std::min(uses[i], Use::setting_in_gain) : uses[i];
    const auto raise = [own](Use& other) { other = std::max(other, own); };
    for (const ir::Expr operand : node.operands()) raise(uses[cone.position(operand)]);
    if (node.op == ir::Op::parameter) raise(by_parameter[node.leaf_index()]);
  }
}

template <class Wanted>
std::vector<std::size_t> in_order(std::span<const Origin> origins, const Wanted& is_wanted) {
  std::vector<std::size_t> order;
  for (std::size_t p = 0; p < origins.size(); ++p) {
    if (is_wanted(p)) order.push_back(p);
  }
  std::ranges::sort(order, {}, [&](std::size_t p) { return std::pair(origins[p].rank, p); });
  return order;
}

void rename_colliding_elements(ir::Network& network, std::span<const std::size_t> used,
                               std::span<const Origin> origins, Report& report) {
  support::UniqueNames names(support::UniqueNames::Case::ignored);
  for (const std::size_t p : used) {
    if (!origins[p].is_element) names.reserve(network.parameters[p].name);
  }
  std::vector<std::size_t> colliding;
  for (const std::size_t p : used) {
    if (origins[p].is_element && !names.reserve(network.parameters[p].name)) colliding.push_back(p);
  }
  for (const std::size_t p : colliding) {
    ir::Parameter& parameter = network.parameters[p];
    std::string new_name = names.take(parameter.name + ".value");
    report.warn(
        parameter.where,
        fmt::format("in expressions, '{0}' does not mean this element's value; the value is named '{1}'",
                    parameter.name, new_name),
        fmt::format(
            "to use one value for both, define {0} with .param and give the element the value {{{0}}}",
            parameter.where.text()));
    parameter.name = std::move(new_name);
    parameter.nominal = origins[p].written;
  }
}

/// A candidate whose name is taken stays a constant. A setting of that name changes both values, and a kernel
/// changes only one.
void append_hidden(ir::Network& network, std::span<const std::size_t> candidates,
                   std::vector<std::size_t>& order) {
  if (candidates.empty()) return;
  std::unordered_map<std::string, std::size_t> by_name;
  for (const std::size_t p : order) by_name.emplace(support::fold_case(network.parameters[p].name), p);
  for (const std::size_t p : candidates) {
    ir::Parameter& parameter = network.parameters[p];
    const auto [entry, is_new] = by_name.emplace(support::fold_case(parameter.name), p);
    if (!is_new) {
      network.parameters[entry->second].is_baked_in = true;
      continue;
    }
    if (!parameter.is_hidden()) parameter.on_request = ir::OnRequest::by_name;
    order.push_back(p);
  }
}

void warn_of_lost_tolerances(ir::Network& network, std::span<const std::size_t> kept) {
  std::vector<bool> is_kept(network.parameters.size());
  for (const std::size_t p : kept) is_kept[p] = true;
  for (std::size_t p = 0; p < is_kept.size(); ++p) {
    if (is_kept[p] || !network.parameters[p].tolerance) continue;
    network.lost_tolerances.push_back(
        {support::Severity::warning, network.parameters[p].where,
         "this random value is not part of any element's value, so it stays at its nominal value",
         "DC values do not change the response of a linear circuit; put the tolerances on the elements"});
  }
}

/// Keeps only the parameters in `order`, and the nodes that the expressions use.
void rebuild(ir::Network& network, std::span<const std::size_t> order, std::span<const Held> groups) {
  ir::Graph graph;
  std::vector<std::optional<ir::Expr>> leaves(network.parameters.size());
  for (std::size_t i = 0; i < order.size(); ++i) leaves[order[i]] = graph.parameter(ir::ParameterId(i));
  const auto replace = [&](ir::Expr expr, std::span<const ir::Expr> operands) -> std::optional<ir::Expr> {
    const ir::Node node = network.graph[expr];
    if (node.op == ir::Op::stop_gradient) return operands[0];
    if (node.op != ir::Op::parameter) return std::nullopt;
    if (leaves[node.leaf_index()]) return leaves[node.leaf_index()];
    // A symbol can only be in the unused alternative of a condition here.
    return graph.constant(network.parameters[node.leaf_index()].nominal.value_or(1));
  };
  for (const Held& held : groups) {
    const std::vector<ir::Expr> images = substitute(network.graph, roots_of(held), graph, replace);
    for (std::size_t i = 0; i < held.size(); ++i) *held[i] = images[i];
  }
  network.graph = std::move(graph);
  network.parameters =
      support::transformed(order, [&](std::size_t p) { return std::move(network.parameters[p]); });
}

void drop_constant_expressions(const ir::Graph& graph, ir::LargeSignal& large_signal) {
  for (ir::Amount* amount : amounts_of(large_signal)) {
    if (amount->expr && graph.literal(*amount->expr)) amount->expr.reset();
  }
  std::erase_if(large_signal.offsets, [](const ir::Offset& offset) {
    return offset.value && !offset.value->expr && offset.value->nominal == 0;
  });
}

}  // namespace

std::vector<std::string> renumber_parameters(ir::Network& network, ir::LargeSignal& large_signal,
                                             std::span<const Origin> origins, bool keeps_settings,
                                             Report& report) {
  // The gains come first, so that the DC values do not change the order of their operands.
  const std::array groups{gains_of(network, large_signal), dc_values_of(large_signal)};
  std::vector<Use> uses(origins.size());
  record_uses(network.graph, groups[0], Use::element_value, uses);
  record_uses(network.graph, groups[1], Use::dc_value, uses);
  std::vector<std::string> unlisted;
  for (std::size_t p = 0; p < uses.size(); ++p) {
    if (origins[p].is_dropped) uses[p] = Use::none;
    if (uses[p] != Use::element_value && !network.parameters[p].is_hidden())
      unlisted.push_back(network.parameters[p].name);
  }

  std::vector<std::size_t> order =
      in_order(origins, [&](std::size_t p) { return uses[p] == Use::element_value; });
  rename_colliding_elements(network, order, origins, report);
  const auto stays_hidden = [&](std::size_t p) {
    const ir::Parameter& parameter = network.parameters[p];
    if (uses[p] == Use::none || uses[p] == Use::element_value || !parameter.nominal) return false;
    return keeps_settings || origins[p].is_requested ||
           (uses[p] == Use::setting_in_gain && parameter.tolerance);
  };
  append_hidden(network, in_order(origins, stays_hidden), order);
  warn_of_lost_tolerances(network, order);
  rebuild(network, order, groups);
  drop_constant_expressions(network.graph, large_signal);
  return unlisted;
}

}  // namespace symsens::frontend
