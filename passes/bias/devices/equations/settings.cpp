#include "passes/bias/devices/equations/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace symsens::passes::bias {
namespace {

using support::fold_case;

/// Noise, ratings, and thermal values that apply only with the flag "thermal".
constexpr std::string_view without_effect =
    "kf af nlev gdsnoi vceo vcbo vebo icrating iave ipk vpk diss irms vds ron qg mfg nchan rth0 cth0 rthjc "
    "rthca "
    "cthj rth_ext derating fv_max bv_max id_max idr_max ic_max ib_max te_max pd_max vbe_max vbc_max vce_max "
    "vgs_max vgd_max vds_max vgsr_max vgdr_max";
/// These concern transient analysis only.
constexpr std::string_view initial_conditions = "ic icvbe icvce icvds icvgs icvbs";

std::string_view take_word(std::string_view& list) {
  const std::string_view word = list.substr(0, list.find(' '));
  list.remove_prefix(std::min(list.size(), word.size() + 1));
  return word;
}

std::string first_word(std::string_view list) { return std::string(take_word(list)); }

void record(std::vector<ir::Setting>& settings, const std::string& name, const ir::Amount& amount) {
  if (std::ranges::count(settings, name, &ir::Setting::name) == 0) settings.push_back({name, amount});
}

bool is_default(const ir::Amount& value, const ir::Amount& fallback) {
  return std::isnan(value.nominal) || value.nominal == fallback.nominal;
}

}  // namespace

bool has_word(std::string_view list, std::string_view word) {
  while (!list.empty()) {
    if (take_word(list) == word) return true;
  }
  return false;
}

Settings::Settings(DcBuilder& builder, const ir::LargeSignal& large_signal, const ir::Device& device,
                   std::string taken, std::vector<support::Diagnostic>& warnings)
    : builder_(&builder),
      large_signal_(&large_signal),
      device_(&device),
      model_(&large_signal.models[device.model]),
      taken_(std::move(taken)),
      warnings_(&warnings) {
  const auto add = [&](const std::string& name) {
    if (name.find('.') != std::string::npos) requests_.emplace_back().says.pattern = fold_case(name);
  };
  const ir::Requests& requests = builder.settings().requests();
  std::ranges::for_each(requests.parameters, add);
  std::ranges::for_each(requests.stepped, add);
  for (const auto& [name, value] : requests.values) add(name);
  for (const ir::Rule& rule : requests.rules) add(rule.says.pattern);
}

bool Settings::is_requested(const std::string& name, const std::string& except) const {
  return std::ranges::any_of(requests_, [&](const ir::Rule& request) {
    return request.names(name, ir::OnRequest::by_pattern) && !request.matches(except);
  });
}

std::vector<std::string> Settings::requested() const {
  std::vector<std::string> names;
  const std::string owners =
      fold_case(fmt::format("{0} {1}{0} {2} {2}.{0}", model_->name, model_->scope, device_->name));
  for (const ir::Rule& request : requests_) {
    const std::string& name = request.says.pattern;
    const std::string owner = name.substr(0, name.rfind('.'));
    const std::string last = name.substr(owner.size() + 1);
    const bool is_small_signal = owner == fold_case(device_->name) && has_word(taken_, last);
    if (has_word(owners, owner) && !is_small_signal && last.find_first_of("*?") == std::string::npos)
      names.push_back(last);
  }
  return names;
}

std::string Settings::spelling_among(std::string_view names) const {
  if (requests_.empty() || names.find(' ') == std::string_view::npos) return first_word(names);
  std::vector<std::string> used;
  for (std::string_view rest = names; !rest.empty();) {
    const std::string name(take_word(rest));
    const std::string of_model = model_->name + '.' + name;
    if (is_requested(of_model) || is_requested(model_->scope + of_model) ||
        is_requested(device_->name + '.' + (has_word(taken_, name) ? of_model : name)))
      used.push_back(name);
  }
  if (used.size() > 1) {
    support::fail(
        model_->where,
        fmt::format("'{}' and '{}' are the same setting of the model '{}'", used[0], used[1], model_->name),
        "use only one of the two names");
  }
  return used.empty() ? first_word(names) : used.front();
}

ir::Amount Settings::apply_requests(const ir::Setting& setting) {
  ir::NamedSettings& named = builder_->settings();
  if (!has_word(taken_, setting.name)) {
    // With a device D1 of the model D1, "D1.is" is the setting of the model, and "D1.D1.is" that of the
    // device.
    const bool has_same_name = fold_case(device_->name) == fold_case(model_->scope + model_->name);
    return named.of_model(*model_, setting,
                          has_same_name ? device_->name + '.' + model_->name : device_->name);
  }
  const std::string suffix = '.' + setting.name;
  ir::DeviceModel model{.name = model_->name, .where = model_->where, .scope = model_->scope};
  // With a device D1 of the model D1, "D1.rs" is the small-signal parameter, and "D1.D1.rs" is the setting.
  const auto is_namesake = [&](const ir::Device& d) {
    return fold_case(d.name) == fold_case(model.scope + model.name);
  };
  if ((setting.lot || is_requested(model.name + suffix) || is_requested(model.scope + model.name + suffix) ||
       is_requested(model.scope + model.name + '.' + model.name + suffix)) &&
      std::ranges::any_of(large_signal_->devices, is_namesake))
    model.name += '.' + model_->name;
  // The pattern "Q*.rb" means "Q1.rb". It must not name "Q1.qn.rb" as well.
  const std::string owner = device_->name + '.' + model_->name;
  const bool is_own = setting.dev || is_requested(owner + suffix, device_->name + suffix);
  return named.of_model(model, setting, is_own ? owner : model.scope + model.name);
}

Settings::Value Settings::read_model(std::string_view names, const ir::Amount& fallback) {
  ir::Setting setting{.value = fallback};
  bool is_on_card = false;
  for (const ir::Setting& written : model_->settings) {
    if (!has_word(names, written.name)) continue;
    setting = written;
    is_on_card = true;
    read_.insert(&written);
  }
  setting.name = spelling_among(names);
  const std::size_t count = builder_->network().parameters.size();
  const ir::Amount amount = apply_requests(setting);
  for (const ir::Parameter& created : std::span(builder_->network().parameters).subspan(count)) {
    if (std::isnan(created.nominal.value_or(NAN))) fail_without_value(created.name, model_->where);
  }
  if (is_on_card || !is_default(amount, fallback)) record(of_model_, first_word(names), amount);
  const bool is_parameter = amount.expr && amount.expr != setting.value.expr && !setting.lot && !setting.dev;
  return {setting.name, amount, is_parameter};
}

Settings::Value Settings::read_instance(std::string_view name, ir::Amount fallback) {
  if (name != "m" && std::ranges::count(model_->settings, name, &ir::Setting::name) > 0) {
    if (!has_word(taken_, name)) taken_.append(" ").append(name);
    fallback = read_model(name, fallback).amount;
  }
  const auto written = std::ranges::find(device_->settings, name, &ir::Setting::name);
  const bool is_on_card = written != device_->settings.end();
  if (is_on_card) read_.insert(&*written);
  const std::string whole = fmt::format("{}.{}", device_->name, name);
  const ir::Amount amount =
      builder_->settings().of_element(whole, is_on_card ? written->value : fallback, device_->where);
  if (amount.expr && std::isnan(amount.nominal)) fail_without_value(whole, device_->where);
  if (is_on_card || !is_default(amount, fallback) || (name == "m" && amount.expr))
    record(of_device_, std::string(name), amount);
  return {whole, amount};
}

ir::Amount Settings::amount_of(const Real& value) const {
  if (const std::optional<double> number = value.literal()) return {*number};
  return {nominal(value), value.in(builder_->graph())};
}

void Settings::fail_without_value(const std::string& name, const support::Span& where) const {
  support::fail(
      where,
      fmt::format("'{}' cannot be a parameter, because it is 0 or not given for {}", name, device_->name),
      fmt::format("give it a value with --set {}=VALUE", name));
}

void Settings::require_positive(std::string_view what, const Real& value) const {
  if (nominal(value) > 0) return builder_->require(value > 0);
  support::fail(device_->where,
                fmt::format("{} of {} is {:g}, but must be above 0", what, device_->name, nominal(value)),
                fmt::format("correct the settings of {}, or of its model '{}'", device_->name, model_->name));
}

Real Settings::model(std::string_view names, const Real& fallback) {
  return builder_->real(read_model(names, amount_of(fallback)).amount);
}

Real Settings::extension(std::string_view name, const Real& fallback) {
  if (!large_signal_->has_pspice_models) return fallback;
  const Real value = model(name, fallback);
  // ngspice would only warn of it.
  std::erase_if(of_model_, [&](const ir::Setting& setting) { return setting.name == name; });
  return value;
}

Real Settings::positive(std::string_view names, const Real& fallback) {
  const Real value = model(names, fallback);
  require_positive("the setting '" + first_word(names) + "'", value);
  return value;
}

Real Settings::at_most(std::string_view name, const Real& value, const Real& limit) {
  if (nominal(value) > nominal(limit)) {
    warnings_->push_back({support::Severity::warning, model_->where,
                          fmt::format("'{}' in the model '{}' is limited to {:g}, as in ngspice", name,
                                      model_->name, nominal(limit)),
                          "use a value that is not above this limit"});
  }
  return min(value, limit);
}

std::optional<Real> Settings::given(std::string_view names) {
  const Value value = read_model(names, {NAN});
  return std::isnan(value.amount.nominal) ? std::nullopt : std::optional(builder_->real(value.amount));
}

std::optional<Real> Settings::nonzero(std::string_view names) {
  const std::size_t count = builder_->network().parameters.size();
  const Value value = read_model(names, {0});
  if (value.amount.nominal != 0) return builder_->real(value.amount);
  const std::vector<ir::Parameter>& parameters = builder_->network().parameters;
  if (value.is_parameter)
    fail_without_value(count < parameters.size() ? parameters.back().name : model_->name + '.' + value.name,
                       model_->where);
  if (value.amount.expr) {
    warnings_->push_back(
        {support::Severity::warning, model_->where,
         fmt::format("'{}' in the model '{}' is 0, which removes its effect, so derivatives and "
                     "samples do not include changes of it",
                     value.name, model_->name),
         "give it a value that is not 0"});
  }
  return std::nullopt;
}

int Settings::choice(std::string_view name, int fallback) {
  constexpr double largest = 1e6;
  const Value value = read_model(name, {static_cast<double>(fallback)});
  if (value.is_parameter) {
    support::fail(model_->where,
                  fmt::format("'{}' selects the equations of the model '{}', and cannot be a parameter", name,
                              model_->name),
                  "compare two runs, and change it with --set");
  }
  return static_cast<int>(std::lround(std::clamp(value.amount.nominal, -largest, largest)));
}

Real Settings::instance(std::string_view name, const Real& fallback) {
  return builder_->real(read_instance(name, amount_of(fallback)).amount);
}

std::optional<Real> Settings::given_instance(std::string_view name) {
  const Value value = read_instance(name, {NAN});
  return std::isnan(value.amount.nominal) ? std::nullopt : std::optional(builder_->real(value.amount));
}

Real Settings::size(std::string_view name, const Real& fallback) {
  const Real value = instance(name, fallback);
  require_positive(fmt::format("the setting '{}'", name), value);
  return value;
}

bool Settings::flag(std::string_view name) {
  const auto written = std::ranges::find(device_->settings, name, &ir::Setting::name);
  if (written == device_->settings.end()) return false;
  read_.insert(&*written);
  record(of_device_, written->name, {written->value.nominal});
  return written->value.nominal != 0;
}

Real Settings::option(std::string_view name, double fallback) const {
  Real value = fallback;
  for (const ir::Setting& written : large_signal_->options) {
    if (written.name == name) value = builder_->real(written.value);
  }
  return value;
}

void Settings::read_all() {
  constexpr std::string_view of_devices =
      "w l m nf area areab areac ad as pd ps nrd nrs sa sb sd temp dtemp delvto mulu0";
  flag("off");
  flag("thermal");
  choice("level", 1);
  const auto is_on = [](std::span<const ir::Setting> card, const std::string& name) {
    return std::ranges::count(card, name, &ir::Setting::name) > 0;
  };
  for (const ir::Setting& written : device_->settings) {
    if (read_.contains(&written) || has_word(initial_conditions, written.name)) continue;
    given_instance(written.name);
  }
  for (const ir::Setting& written : model_->settings) {
    if (has_word(of_devices, written.name) && !has_word(taken_, written.name)) taken_ += ' ' + written.name;
    if (!read_.contains(&written)) given(written.name);
  }
  if (!is_on(device_->settings, "m")) instance("m", 1);
  for (const std::string& name : requested()) {
    if (is_on(device_->settings, name) || name == "m" || name == "level") continue;
    if (has_word(of_devices, name)) {
      given_instance(name);
    } else if (!is_on(model_->settings, name)) {
      given(name);
    }
  }
}

void Settings::check_all_read() const {
  for (const ir::Setting& written : device_->settings) {
    if (read_.contains(&written) || has_word(initial_conditions, written.name)) continue;
    support::fail(device_->where, fmt::format("{} has no setting '{}'", device_->name, written.name),
                  "correct or remove the setting");
  }
  for (const ir::Setting& written : model_->settings) {
    if (read_.contains(&written) || has_word(without_effect, written.name)) continue;
    warnings_->push_back({support::Severity::warning, model_->where,
                          fmt::format("symsens ignores '{}' in the model '{}', and so does ngspice",
                                      written.name, model_->name),
                          large_signal_->has_pspice_models
                              ? "check its spelling, or remove it if it is only a rating"
                              : "check its spelling; for the settings of PSpice or LTspice, name the "
                                "simulator with --dialect"});
  }
}

}  // namespace symsens::passes::bias
