#include "frontend/elaborate/models.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "support/ranges.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

constexpr auto labels = std::to_array<std::string_view>({"mfg", "noiseless", "pn", "type", "version"});
constexpr auto bin_bounds = std::to_array<std::string_view>({"lmin", "lmax", "wmin", "wmax"});
constexpr const char* tolerance_forms =
    "the form is DEV or LOT, then /GAUSS or /UNIFORM, then 5% or an amount";

/// The parts of a keyword such as "LOT/2/GAUSS".
struct ToleranceKeyword {
  bool is_lot = false;
  Text number;
  Text distribution;
};

ToleranceKeyword split_keyword(Text keyword, Text default_distribution) {
  ToleranceKeyword parts{is_keyword(keyword.substr(0, 3), "lot"), {}, default_distribution};
  for (std::size_t slash = keyword.find('/'); slash != Text::npos; slash = keyword.find('/')) {
    keyword.remove_prefix(slash + 1);
    const Text part = keyword.substr(0, keyword.find('/'));
    (support::parse_number(part) ? parts.number : parts.distribution) = part;
  }
  return parts;
}

/// "3.3.0", without the quotes or braces that may surround it.
std::string version_of(Text text) {
  std::string version(text);
  std::erase_if(version, [](char c) { return Text("'\"{} ").find(c) != Text::npos; });
  return version.find_first_not_of("0123456789.") == std::string::npos ? version : "";
}

}  // namespace

const ir::DeviceModel& ModelTable::evaluated(const Model& model, Text name) {
  const std::pair key(std::to_address(model.name.begin()), parameters_->qualified(""));
  if (const auto known = models_.find(key); known != models_.end()) return known->second;
  ir::DeviceModel result{.name = std::string(model.name.substr(0, name.size())),
                         .type = model.type == "lpnp" ? "pnp" : model.type,
                         .where = report_->locate(model.name),
                         .scope = key.second};
  if (!model.stray_tolerance.empty()) {
    lose_tolerance(model.stray_tolerance, "this tolerance follows no setting, so it is not applied",
                   "write the setting before its tolerance, as in R=1 DEV=5%");
  }
  std::map<std::string, ir::Setting> settings;
  for (const ModelSetting& setting : model.settings) {
    const std::string folded = support::fold_case(setting.name);
    if (folded == "version") result.version = version_of(setting.value);
    if (std::ranges::count(labels, folded) > 0) continue;
    if (name.size() < model.name.size() && std::ranges::count(bin_bounds, folded) > 0) continue;
    const std::string owner = model.is_top_level ? result.name : result.scope + result.name;
    settings[folded] = evaluate(model, setting, fmt::format("{}.{}", owner, folded));
  }
  result.settings = support::transformed(settings, [](const auto& entry) { return entry.second; });
  return models_.emplace(key, std::move(result)).first->second;
}

ir::Setting ModelTable::evaluate(const Model& model, const ModelSetting& setting, const std::string& name) {
  if (!is_identifier(setting.name))
    throw Fault(setting.name, fmt::format("unexpected '{}' in the model '{}'", setting.name, model.name));
  ir::Setting result{support::fold_case(setting.name), {1}};
  const std::pair key(std::to_address(model.name.begin()), std::to_address(setting.name.begin()));
  if (const auto shared = random_settings_.find(key); shared != random_settings_.end()) {
    result.value = parameters_->amount_of(shared->second);
  } else if (is_keyword(setting.value, "false")) {
    result.value = {0};
  } else if (!setting.value.empty() && !is_keyword(setting.value, "true")) {
    const std::size_t calls = parameters_->random_calls();
    const Value value = parameters_->evaluate_setting(name, parse_expression(setting.value));
    if (model.is_top_level && parameters_->random_calls() > calls) random_settings_.emplace(key, value);
    // The level selects the equations, so a kernel cannot change it.
    result.value = result.name == "level" ? ir::Amount{parameters_->number_of(value).value()}
                                          : parameters_->amount_of(value);
  }
  for (const ModelTolerance& tolerance : setting.tolerances) {
    try {
      add_tolerance(tolerance, result);
    } catch (const Fault& fault) {
      // Only tolerance analyses need the tolerance.
      lose_tolerance(fault.where, fmt::format("this tolerance is not applied: {}", fault.what()),
                     tolerance_forms);
    }
  }
  return result;
}

void ModelTable::add_tolerance(const ModelTolerance& written, ir::Setting& setting) {
  const auto [is_lot, number, distribution] = split_keyword(written.keyword, distribution_);
  const bool is_normal = is_keyword(distribution, "gauss");
  if (!is_normal && !distribution.empty() && !is_keyword(distribution, "uniform"))
    throw Fault(written.keyword, fmt::format("the distribution '{}' is not supported", distribution));
  if (written.amount.empty()) throw Fault(written.keyword, "it has no amount");
  Tolerance tolerance{std::abs(parameters_->number(written.amount)), written.is_percent,
                      is_normal ? Distribution::normal : Distribution::uniform};
  // PSpice's amount is one standard deviation.
  tolerance.amount = tolerance.amount * (is_normal ? 3 : 1) / (written.is_percent ? 100 : 1);
  if (tolerance.amount == 0) return;
  (is_lot ? setting.lot : setting.dev) = tolerance;
  if (number.empty()) return;
  if (!is_lot) {
    return lose_tolerance(
        written.keyword, "the lot number of a DEV tolerance is ignored, so this setting varies independently",
        "to correlate settings, use LOT with a number, or one .param with a tolerance");
  }
  const Value draw = parameters_->lot_variate(number, tolerance.distribution, written.keyword);
  const Arithmetic math(network_->graph);
  setting.lot_shift = parameters_->amount_of(math.multiply(math.constant(tolerance.amount), draw));
}

void ModelTable::lose_tolerance(Text where, const std::string& message, const std::string& remedy) {
  if (!lost_.insert(std::to_address(where.begin())).second) return;
  network_->lost_tolerances.push_back({support::Severity::warning, report_->locate(where), message, remedy});
}

double ModelTable::bound(const Model& bin, std::string_view name, double fallback) {
  for (const ModelSetting& setting : bin.settings) {
    if (is_keyword(setting.name, name) && !setting.value.empty())
      fallback = parameters_->number(setting.value);
  }
  return fallback;
}

const Model* ModelTable::bin_for(std::span<const Text> bins, double length, double width) {
  // As in ngspice, both ends belong to a range, and so does anything within a nanometre of them.
  constexpr double margin = 1e-9;
  for (const Text card : bins) {
    auto known = bins_.find(std::to_address(card.begin()));
    if (known == bins_.end())
      known = bins_.emplace(std::to_address(card.begin()), parse_model(card, {})).first;
    const Model& bin = known->second;
    const auto has = [&](double size, std::string_view low, std::string_view high) {
      return size > bound(bin, low, 0) - margin && size < bound(bin, high, INFINITY) + margin;
    };
    if (has(length, "lmin", "lmax") && has(width, "wmin", "wmax")) return &bin;
  }
  return nullptr;
}

}  // namespace symsens::frontend
