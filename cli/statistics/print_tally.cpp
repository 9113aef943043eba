#include <fmt/core.h>

#include <cmath>
#include <set>

#include "cli/io/json.hpp"
#include "cli/io/spelling.hpp"
#include "cli/statistics/printers.hpp"
#include "support/diagnostic.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

using Figure = std::pair<std::string, double (Statistics::*)() const>;
using StatisticsAt = Statistics (Tally::*)(std::size_t, std::size_t) const;

std::array<Figure, 5> figures() {
  return {{{"nominal", &Statistics::nominal},
           {"mean", &Statistics::mean},
           {"std", &Statistics::deviation},
           {"min", &Statistics::min},
           {"max", &Statistics::max}}};
}

constexpr std::array<std::pair<const char*, StatisticsAt>, 2> observables{
    {{"magnitude", &Tally::magnitude}, {"phase", &Tally::phase}}};

std::string percentiles_as_json(const Statistics& statistics, std::span<const double> percentiles) {
  return json::array(percentiles.size(),
                     [&](std::size_t i) { return json::of(statistics.percentile(percentiles[i])); });
}

json::Members figures_as_json(const Statistics& statistics, std::span<const double> percentiles) {
  json::Members members;
  for (const auto& [name, figure] : figures()) members.emplace_back(name, json::of((statistics.*figure)()));
  members.emplace_back("percentiles", percentiles_as_json(statistics, percentiles));
  return members;
}

std::string output_as_json(const Tally& tally, std::size_t output, std::span<const double> percentiles) {
  json::Members members{{"name", json::of(tally.study().outputs[output])}};
  if (tally.is_operating_point()) {
    json::Members of_value = figures_as_json(tally.value(output), percentiles);
    of_value.emplace(of_value.begin(), "count", std::to_string(tally.value(output).count()));
    members.emplace_back("value", json::object(of_value, 2));
    return json::object(members, 1);
  }
  for (const auto& [observable, member] : observables) {
    const auto over_frequency = [&, at = member](const auto& item) {
      return json::array(tally.study().frequencies.size(),
                         [&](std::size_t f) { return item((tally.*at)(output, f)); });
    };
    json::Members of_one{
        {"count", over_frequency([](const Statistics& s) { return std::to_string(s.count()); })}};
    for (const Figure& figure : figures())
      of_one.emplace_back(
          figure.first, over_frequency([&](const Statistics& s) { return json::of((s.*figure.second)()); }));
    of_one.emplace_back("percentiles", over_frequency([&](const Statistics& s) {
                          return percentiles_as_json(s, percentiles);
                        }));
    members.emplace_back(observable, json::object(of_one, 2));
  }
  return json::object(members, 1);
}

json::Members yield_as_json(const Yield& yield) {
  return {{"passed", std::to_string(yield.passed)},
          {"share", json::of(yield.share())},
          {"interval", json::of(std::vector{yield.low(), yield.high()})}};
}

std::string limit_as_json(const Tally& tally, std::size_t limit, std::span<const double> percentiles) {
  json::Members members = yield_as_json(tally.yield(limit));
  members.emplace(members.begin(), "limit", json::of(to_string(tally.study().limits[limit])));
  members.emplace_back("margin", json::object(figures_as_json(tally.margin(limit), percentiles), 2));
  return json::object(members, 1);
}

std::string as_json(const Tally& tally, std::span<const double> percentiles) {
  const Study& study = tally.study();
  json::Members members{{"seed", std::to_string(study.seed)},
                        {"samples", std::to_string(tally.samples())},
                        {"ranges", json::array(tally.ranges().size(),
                                               [&](std::size_t r) {
                                                 return fmt::format("[{}, {}]", tally.ranges()[r].first,
                                                                    tally.ranges()[r].count);
                                               })},
                        {"parts", parts_as_json(study.parts)},
                        {"frequencies", json::of(study.frequencies)},
                        {"percentiles", json::of(std::vector(percentiles.begin(), percentiles.end()))},
                        {"redone", std::to_string(tally.report().redone)},
                        {"singular", std::to_string(tally.report().singular)},
                        {"outputs", json::array(study.outputs.size(), [&](std::size_t o) {
                           return output_as_json(tally, o, percentiles);
                         })}};
  if (tally.solves_bias())
    members.emplace(members.end() - 1, "unconverged", std::to_string(tally.unconverged()));
  if (!study.limits.empty()) {
    members.emplace_back("limits", json::array(study.limits.size(), [&](std::size_t l) {
                           return limit_as_json(tally, l, percentiles);
                         }));
    members.emplace_back("yield", json::object(yield_as_json(tally.yield()), 1));
  }
  return json::object(members) + '\n';
}

void append_names(const std::string& prefix, std::span<const double> percentiles,
                  std::vector<std::string>& names) {
  for (const Figure& figure : figures()) names.push_back(prefix + figure.first);
  for (const double percent : percentiles) names.push_back(fmt::format("{}p{}", prefix, percent));
}

void append_figures(const Statistics& statistics, std::span<const double> percentiles,
                    std::vector<double>& row) {
  for (const Figure& figure : figures()) row.push_back((statistics.*figure.second)());
  for (const double percent : percentiles) row.push_back(statistics.percentile(percent));
}

std::string as_csv(const Tally& tally, std::span<const double> percentiles) {
  const Study& study = tally.study();
  std::vector<std::string> names{"frequency"};
  for (const std::string& output : study.outputs) {
    for (const auto& [observable, at] : observables)
      append_names(fmt::format("{} {} ", observable, output), percentiles, names);
  }
  if (tally.solves_bias()) names.emplace_back("unconverged");
  std::string text = csv_line(names);
  for (std::size_t f = 0; f < study.frequencies.size(); ++f) {
    std::vector<double> row{study.frequencies[f]};
    for (std::size_t o = 0; o < study.outputs.size(); ++o) {
      for (const auto& [observable, at] : observables) append_figures((tally.*at)(o, f), percentiles, row);
    }
    if (tally.solves_bias()) row.push_back(static_cast<double>(tally.unconverged()));
    text += csv_line(row);
  }
  return text;
}

std::string dc_values_as_csv(const Tally& tally, std::span<const double> percentiles) {
  std::vector<std::string> names{"output"};
  append_names("", percentiles, names);
  names.emplace_back("unconverged");
  std::string text = csv_line(names);
  for (std::size_t o = 0; o < tally.study().outputs.size(); ++o) {
    std::vector<double> row;
    append_figures(tally.value(o), percentiles, row);
    row.push_back(static_cast<double>(tally.unconverged()));
    text += csv_text(tally.study().outputs[o]) + ',' + csv_line(row);
  }
  return text;
}

std::string dc_values_as_table(const Tally& tally, std::span<const double> percentiles) {
  const std::vector<std::string>& outputs = tally.study().outputs;
  std::size_t width = std::string_view("output").size();
  for (const std::string& name : outputs) width = std::max(width, name.size());
  std::string text = fmt::format("\n{:<{}} {:>13} {:>13} {:>11}", "output", width, "nominal", "mean", "std");
  for (const double percent : percentiles) text += fmt::format(" {:>13}", fmt::format("{} %", percent));
  for (std::size_t o = 0; o < outputs.size(); ++o) {
    const Statistics value = tally.value(o);
    text += fmt::format("\n{:<{}} {:>13.6g} {:>13.6g} {:>11.4g}", printable(outputs[o]), width,
                        value.nominal(), value.mean(), value.deviation());
    for (const double percent : percentiles) text += fmt::format(" {:>13.6g}", value.percentile(percent));
  }
  return text + '\n';
}

std::string output_as_table(const Tally& tally, std::size_t output, std::span<const double> percentiles) {
  std::string text =
      fmt::format("\n{}\n{:>12} {:>12} {:>11}", tally.study().outputs[output], "frequency", "mean", "std");
  for (const double percent : percentiles) text += fmt::format(" {:>11}", fmt::format("{} %, dB", percent));
  text += fmt::format(" {:>10} {:>9}\n", "degrees", "std");
  for (std::size_t f = 0; f < tally.study().frequencies.size(); ++f) {
    const Statistics magnitude = tally.magnitude(output, f);
    const Statistics phase = tally.phase(output, f);
    text += fmt::format("{:>12} {:>#12.6g} {:>#11.4g}", with_prefix(tally.study().frequencies[f], "Hz"),
                        magnitude.mean(), magnitude.deviation());
    for (const double percent : percentiles)
      text += fmt::format(" {:>11.3f}", 20 * std::log10(magnitude.percentile(percent)));
    text += fmt::format(" {:>10.2f} {:>9.3f}\n", phase.mean(), phase.deviation());
  }
  return text;
}

std::string yields_as_table(const Tally& tally) {
  const std::vector<std::string> limits =
      support::transformed(tally.study().limits, [](const Limit& limit) { return to_string(limit); });
  const std::size_t width = std::ranges::max(limits, {}, &std::string::size).size();
  std::string text = fmt::format("\n{:<{}} {:>10} {:>10} {:>23} {:>15} {:>13}\n", "limit", width, "failed",
                                 "yield, %", "95 % confidence", "nominal margin", "least margin");
  const auto row = [&](const std::string& name, const Yield& yield) {
    const auto percent = [&](double share) { return percent_of(share, yield.samples); };
    return fmt::format("{:<{}} {:>10} {:>10} {:>23}", name, width, yield.samples - yield.passed,
                       percent(yield.share()), percent(yield.low()) + " to " + percent(yield.high()));
  };
  for (std::size_t l = 0; l < limits.size(); ++l)
    text += fmt::format("{} {:>15.4g} {:>13.4g}\n", row(limits[l], tally.yield(l)), tally.margin(l).nominal(),
                        tally.margin(l).min());
  return limits.size() > 1 ? text + row("all", tally.yield()) + '\n' : text;
}

/// The user's own parameters by name, and then the number of those in each included model.
std::string names_in_words(const ModelGroups& groups, std::span<const std::string> names) {
  const Ranking rows(groups,
                     support::transformed(names, [](const std::string& name) { return Entry{name}; }));
  std::string own = support::list_in_words(support::transformed(rows.own, &Row::label));
  if (rows.models.empty()) return own;
  return own + (own.empty() ? "" : "; ") +
         support::list_in_words(support::transformed(rows.models, [](const Row& row) {
           return fmt::format("{} of {}", counted(row.entries.size(), "parameter"), row.label);
         }));
}

}  // namespace

std::string percent_of(double share, std::uint64_t samples) {
  const auto decimals = static_cast<int>(std::ceil(std::log10(static_cast<double>(samples)))) - 2;
  return fmt::format("{:.{}f}", 100 * share, std::max(decimals, 1));
}

std::string tolerances_in_words(const Circuit& circuit, const ModelGroups& groups,
                                std::span<const Part> parts, bool solves_bias) {
  std::vector<std::pair<std::string, std::vector<std::string>>> lines;
  std::set<std::string> varied;
  for (const Part& part : parts) {
    const std::string tolerance = in_words(part.tolerance);
    const auto line = std::ranges::find_if(lines, [&](const auto& each) { return each.first == tolerance; });
    (line == lines.end() ? lines.emplace_back(tolerance, 0) : *line).second.push_back(part.name);
    varied.insert(part.name);
  }
  std::vector<std::string> fixed = support::transformed(circuit.parameters(), &Parameter::name);
  std::erase_if(fixed, [&](const std::string& name) { return varied.contains(name); });
  // A small-signal value without a tolerance still moves with the operating point.
  if (!fixed.empty()) lines.emplace_back(solves_bias ? "no tolerance" : "fixed", std::move(fixed));
  std::string text;
  for (const auto& [tolerance, names] : lines)
    text += fmt::format("  {}: {}\n", tolerance, names_in_words(groups, names));
  return text;
}

std::string heading_of(const Circuit& circuit, const ModelGroups& groups, std::span<const Part> parts,
                       bool solves_bias) {
  return (circuit.title().empty() ? "" : printable(circuit.title()) + '\n') +
         tolerances_in_words(circuit, groups, parts, solves_bias);
}

std::string parts_as_json(std::span<const Part> parts) {
  return json::array(
      parts.size(),
      [&](std::size_t p) {
        return fmt::format(R"({{"name": {}, "nominal": {}, "tolerance": {}, "distribution": "{}"}})",
                           json::of(parts[p].name), json::of(parts[p].nominal),
                           json::of(parts[p].absolute_tolerance()), name_of(parts[p].tolerance.distribution));
      },
      ",\n    ");
}

std::string convergence_in_words(const Tally& tally) {
  if (tally.unconverged() == 0) return "The operating point was found for every sample.";
  return fmt::format("No operating point was found for {} of the samples.", tally.unconverged());
}

std::string print_tally(const Tally& tally, const Circuit& circuit, const ModelGroups& groups,
                        std::span<const double> percentiles, TextFormat format) {
  const bool is_dc = tally.is_operating_point();
  if (format == TextFormat::json) return as_json(tally, percentiles);
  if (format == TextFormat::csv)
    return is_dc ? dc_values_as_csv(tally, percentiles) : as_csv(tally, percentiles);
  std::string text = heading_of(circuit, groups, tally.study().parts, tally.solves_bias());
  text += fmt::format("{} with the seed {}\n", counted(tally.samples(), "sample"), tally.study().seed);
  if (tally.solves_bias()) text += convergence_in_words(tally) + '\n';
  if (is_dc) text += dc_values_as_table(tally, percentiles);
  for (std::size_t o = 0; o < tally.study().outputs.size() && !is_dc; ++o)
    text += output_as_table(tally, o, percentiles);
  return tally.study().limits.empty() ? text : text + yields_as_table(tally);
}

}  // namespace symsens::cli
