// Diodes and transistors, which are only recorded here: their small-signal models need an operating point.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/elaborate/branches.hpp"

namespace symsens::frontend {
namespace {

/// The classic models have no thermal node, so a fifth node is a mistake.
void require_model_has_nodes(const Element& element, const ir::DeviceModel& model) {
  constexpr std::size_t usual_nodes = 4;
  const double highest_classic_level = model.type.ends_with("mos") ? 9 : 2;
  if (element.nodes.size() <= usual_nodes || model.type == "vdmos" ||
      ir::nominal_of(model.settings, "level", 1) > highest_classic_level)
    return;
  throw Fault(element.nodes[usual_nodes],
              fmt::format("{} has {} nodes, but its model '{}' has at most {}", element.name,
                          element.nodes.size(), model.name, usual_nodes),
              "remove the extra nodes, or give the model the level that has them");
}

struct Default {
  std::string_view type;
  std::string_view name;
  double value;
};

/// Where LTspice's defaults differ from those of ngspice, which the device equations have.
constexpr auto ltspice_defaults = std::to_array<Default>({{"vdmos", "vj", 1}, {"d", "ibv", 1e-10}});

/// The model in the terms of ngspice.
ir::DeviceModel for_device_equations(ir::DeviceModel model, Dialect dialect, bool has_outer_resistors) {
  const auto has = [&](std::string_view name) {
    return std::ranges::count(model.settings, name, &ir::Setting::name) > 0;
  };
  std::erase_if(model.settings, [&, has_measured = has("t_measured")](const ir::Setting& setting) {
    if (has_outer_resistors && (setting.name == "rg" || setting.name == "rb" || setting.name == "rds"))
      return true;
    return setting.name == "t_abs" || setting.name.starts_with("t_rel_") ||
           (has_measured && setting.name == "tnom");
  });
  for (ir::Setting& setting : model.settings) {
    if (setting.name == "t_measured") setting.name = "tnom";
    // PSpice's number for BSIM3 is not used in ngspice.
    if (setting.name == "level" && setting.value.nominal == 7 && model.type.ends_with("mos"))
      setting.value = {8};
  }
  for (const auto& [type, name, value] : ltspice_defaults) {
    if (dialect == Dialect::ltspice && model.type == type && !has(name))
      model.settings.push_back({std::string(name), {value}});
  }
  return model;
}

}  // namespace

ModelValues BranchBuilder::model_values(const Part& part) {
  const Model& model = *part.element->model;
  return {models_.evaluated(model, model.name), model.name, part.name, *parameters_};
}

const Model& BranchBuilder::select_bin(const Part& part, const std::map<std::string, Value>& values) {
  const Element& element = *part.element;
  // A kernel cannot change the bin, so the sizes count as constants.
  const auto number = [&](const std::string& name) -> std::optional<double> {
    bin_selectors_.insert(support::fold_case(part.name) + '.' + name);
    if (const std::optional<double> given = parameters_->given_value(part.name + '.' + name)) return given;
    const auto found = values.find(name);
    return found == values.end() ? std::nullopt : parameters_->number_of(found->second);
  };
  const std::optional<double> length = number("l");
  const std::optional<double> width = number("w");
  if (!length || !width) {
    throw Fault(element.name, fmt::format("the model of {} has bins, and its size selects one", part.name),
                "give the transistor both L= and W=");
  }
  const double scale = ir::nominal_of(large_signal_->options, "scale", 1);
  const bool is_per_finger = number("wnflag").value_or(conventions_.bins_by_finger ? 1 : 0) != 0;
  const double metres_long = *length * scale;
  const double metres_wide = *width * scale / (is_per_finger ? number("nf").value_or(1) : 1);
  if (const Model* bin = models_.bin_for(element.bins, metres_long, metres_wide)) return *bin;
  throw Fault(element.name,
              fmt::format("no bin of the model '{}' has the size of {}, which is L={:g} and W={:g}",
                          element.references[0], part.name, metres_long, metres_wide),
              "compare the size with lmin, lmax, wmin and wmax; the library may need .options scale=1u");
}

/// PSpice sets the temperature of a device in its model. The device's own temp= or dtemp= comes first.
void BranchBuilder::apply_model_temperature(const Part& part, const ir::DeviceModel& model,
                                            std::map<std::string, Value>& values) {
  ModelValues settings(model, part.element->model->name, part.name, *parameters_);
  if (const std::optional<Value> rise = settings.take("t_rel_global")) {
    Value& own = values.try_emplace("dtemp", math_.constant(0)).first->second;
    own = math_.add(own, *rise);
  }
  if (const std::optional<Value> celsius = settings.take("t_abs")) {
    const auto rise = values.extract("dtemp");
    values.try_emplace("temp", math_.add(math_.add(*celsius, rise ? rise.mapped() : math_.constant(0)),
                                         settings.take("t_rel_local").value_or(math_.constant(0))));
  } else if (settings.has("t_rel_local")) {
    throw Fault(settings.where(), "T_REL_LOCAL needs a T_ABS in the model that this one is derived from",
                "use T_REL_GLOBAL instead");
  }
}

/// PSpice's MOSFETs have resistors in the gate, in the bulk, and from the drain to the source.
void BranchBuilder::add_outer_resistors(const Part& part, const ir::DeviceModel& model, const Value& copies,
                                        std::vector<ir::NodeId>& nodes) {
  ModelValues settings(model, part.element->model->name, part.name, *parameters_);
  const auto add = [&](const std::string& name, ir::NodeId from, const auto& to) {
    if (ir::nominal_of(model.settings, name) == 0) return;
    const Value ohms = math_.divide(model_parameter(part, settings, name, 0), copies);
    add_impedance({part.element, part.nodes, part.name + '.' + name}, ir::Quantity::voltage(from, to()),
                  ohms.expr);
  };
  add("rg", nodes[1], [&] { return nodes[1] = inner_node(part); });
  if (nodes.size() > 3) add("rb", nodes[3], [&] { return nodes[3] = inner_node(part); });
  add("rds", nodes[0], [&] { return nodes[2]; });
}

void BranchBuilder::add_device(const Part& part) {
  const Element& element = *part.element;
  std::map<std::string, Value> values;
  for (const Assignment& given : element.keywords) {
    const std::string name = support::fold_case(given.name);
    values[name] = parameters_->evaluate_setting(part.name + '.' + name, given.value);
  }
  if (const Value copies = parameters_->multiplicity(); copies.expr != ir::one) {
    Value& own = values.try_emplace("m", math_.constant(1)).first->second;
    own = math_.multiply(own, copies);
  }
  const ir::DeviceModel& model = models_.evaluated(
      element.bins.empty() ? *element.model : select_bin(part, values), element.references[0]);
  require_model_has_nodes(element, model);
  const auto [known, is_new] = device_models_.try_emplace(&model, large_signal_->models.size());
  const bool has_outer_resistors = large_signal_->has_pspice_models &&
                                   (model.type == "nmos" || model.type == "pmos") &&
                                   ir::nominal_of(model.settings, "level", 1) <= 3;
  if (is_new)
    large_signal_->models.push_back(for_device_equations(model, parameters_->dialect(), has_outer_resistors));
  apply_model_temperature(part, model, values);
  ir::Device device{
      part.name, {part.nodes.begin(), part.nodes.end()}, known->second, {}, report_->locate(element.name)};
  if (has_outer_resistors)
    add_outer_resistors(part, model, values.contains("m") ? values.at("m") : math_.constant(1), device.nodes);
  for (const auto& [name, value] : values) device.settings.push_back({name, parameters_->amount_of(value)});
  large_signal_->devices.push_back(std::move(device));
}

}  // namespace symsens::frontend
