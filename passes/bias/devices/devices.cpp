#include "passes/bias/devices/devices.hpp"

#include <algorithm>
#include <set>

#include "passes/bias/devices/equations/families.hpp"
#include "passes/bias/devices/equations/meyer.hpp"
#include "passes/bias/devices/probed/probed_device.hpp"

namespace symsens::passes::bias {
namespace {

struct Family {
  AddSmallSignal (*describe)(DcBuilder&, Settings&);
  /// The names of its small-signal parameters, and of those settings that both a device and its model have.
  const char* taken;
};

/// Nothing if the device has no equations here.
std::optional<Family> family_of(const ir::DeviceModel& model, const ir::Device& device) {
  const double level = ir::nominal_of(model.settings, "level", 1);
  const bool is_first_level = level == 0 || level == 1;
  const auto heats_itself = [&](std::string_view thermal_resistance) {
    return ir::nominal_of(device.settings, "thermal") != 0 &&
           std::ranges::count(model.settings, thermal_resistance, &ir::Setting::name) > 0;
  };
  if (model.type == "d" && (level == 1 || level == 3) && !heats_itself("rth0"))
    return Family{describe_diode, "rs gd cd m area pj lm lp wm wp"};
  if (has_word("npn pnp", model.type) && (is_first_level || level == 2))
    return Family{describe_bipolar, "rb rc re gm go td gpi gmu cpi cmu cbx cexbc csub gsub grco gmco cbcx"};
  if (has_word("njf pjf", model.type) && is_first_level)
    return Family{describe_jfet, "rd rs gm gds ggs ggd gmi gdi cgs cgd m"};
  if (has_word("nmos pmos", model.type) && is_first_level)
    return Family{describe_mosfet, MeyerCircuit::names};
  if (model.type == "vdmos" && !heats_itself("rthjc"))
    return Family{describe_vdmos, "rd rg rs rb gm gds cgs cgd cds gd gleak grq m"};
  return std::nullopt;
}

AddSmallSignal describe_own(DcBuilder& builder, const Family& family, const ir::DeviceModel& model,
                            Settings& settings) {
  builder.begin(settings.device().name, settings.device().where);
  const int level = settings.choice("level", 1);
  ir::DeviceModel changed{.type = model.type, .settings = {{"level", {static_cast<double>(level)}}}};
  if (!family_of(changed, settings.device())) {
    support::fail(model.where,
                  "the level of the model '" + model.name + "' cannot be changed to another kind of model",
                  "change 'level' on the .model card");
  }
  if (model.type == "d" || model.type == "vdmos") settings.flag("thermal");
  AddSmallSignal small_signal = family.describe(builder, settings);
  settings.check_all_read();
  return small_signal;
}

/// The devices of one model give the same warnings.
void remove_repeats(std::vector<support::Diagnostic>& warnings) {
  std::set<std::pair<std::uint32_t, std::string>> seen;
  std::erase_if(warnings, [&](const support::Diagnostic& w) {
    return !seen.emplace(w.where.offset, w.message).second;
  });
}

}  // namespace

DescribedDevices describe_devices(DcBuilder& builder, const ir::LargeSignal& large_signal,
                                  Deadline deadline) {
  DescribedDevices result{.small_signal = std::vector<AddSmallSignal>(large_signal.devices.size()),
                          .resolved = large_signal};
  result.resolved.models.clear();
  std::vector<std::size_t> probed;
  for (std::size_t d = 0; d < large_signal.devices.size(); ++d) {
    const ir::Device& device = large_signal.devices[d];
    const ir::DeviceModel& model = large_signal.models[device.model];
    const std::optional<Family> family = family_of(model, device);
    Settings settings(builder, large_signal, device, family ? family->taken : probed_names(model, device),
                      result.warnings);
    if (family) {
      result.small_signal[d] = describe_own(builder, *family, model, settings);
    } else {
      settings.read_all();
      probed.push_back(d);
    }
    result.resolved.models.push_back(model);
    result.resolved.models.back().settings = settings.of_model();
    result.resolved.devices[d].model = d;
    result.resolved.devices[d].settings = settings.of_device();
  }
  if (!probed.empty()) {
    ProbedDevices measured = describe_probed_devices(builder, result.resolved, probed, deadline);
    for (std::size_t i = 0; i < probed.size(); ++i)
      result.small_signal[probed[i]] = std::move(measured.small_signal[i]);
    std::ranges::move(measured.warnings, std::back_inserter(result.warnings));
    result.start = std::move(measured.node_voltages);
    result.reference = std::move(measured.reference);
  }
  remove_repeats(result.warnings);
  return result;
}

}  // namespace symsens::passes::bias
