#include <fmt/core.h>

#include <cmath>

#include "cli/io/json.hpp"
#include "cli/io/spelling.hpp"
#include "cli/ranking/shares.hpp"
#include "cli/statistics/printers.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

constexpr std::array figure_names{"nominal",       "mean",           "std",        "rss",
                                  "rss_low",       "rss_high",       "linear_low", "linear_high",
                                  "quadratic_low", "quadratic_high", "exact_low",  "exact_high"};

std::array<double, figure_names.size()> figures_of(const Spread& s) {
  return {s.nominal,          s.mean,
          s.deviation,        s.rss,
          s.rss_low,          s.rss_high,
          s.low.first_order,  s.high.first_order,
          s.low.second_order, s.high.second_order,
          s.low.exact,        s.high.exact};
}

std::string output_as_json(const ToleranceAnalysis& analysis, std::size_t output) {
  const std::vector<Spread>& spreads = analysis.spreads[output];
  json::Members members{{"name", json::of(analysis.outputs[output])}};
  for (std::size_t i = 0; i < figure_names.size(); ++i)
    members.emplace_back(figure_names[i], json::of(support::transformed(
                                              spreads, [&](const Spread& s) { return figures_of(s)[i]; })));
  const auto by_part = [&](const char* name, const auto& of) {
    members.emplace_back(
        name,
        json::array(spreads.size(), [&](std::size_t f) { return json::of(of(spreads[f])); }, ",\n      "));
  };
  by_part("effects", [](const Spread& s) { return s.effects; });
  by_part("shares", [](const Spread& s) { return s.shares; });
  by_part("low_positions", [](const Spread& s) { return s.low.positions; });
  by_part("high_positions", [](const Spread& s) { return s.high.positions; });
  return json::object(members, 1);
}

std::string as_json(const ToleranceAnalysis& analysis) {
  return json::object(
             {{"of", json::of(std::string(name_of(analysis.observable)))},
              {"model", analysis.has_second_order ? "\"quadratic\"" : "\"linear\""},
              {"parts", parts_as_json(analysis.parts)},
              {"frequencies", json::of(analysis.frequencies)},
              {"outputs", json::array(analysis.outputs.size(),
                                      [&](std::size_t o) { return output_as_json(analysis, o); })}}) +
         '\n';
}

std::string as_csv(const ToleranceAnalysis& analysis) {
  std::vector<std::string> names{"frequency"};
  for (const std::string& output : analysis.outputs) {
    const std::string of = fmt::format("{} {} ", name_of(analysis.observable), output);
    for (const char* figure : figure_names) names.push_back(of + figure);
    for (const Part& part : analysis.parts) names.push_back(of + "share " + part.name);
  }
  std::string text = csv_line(names);
  for (std::size_t f = 0; f < analysis.frequencies.size(); ++f) {
    std::vector<double> row{analysis.frequencies[f]};
    for (const std::vector<Spread>& spreads : analysis.spreads) {
      std::ranges::copy(figures_of(spreads[f]), std::back_inserter(row));
      std::ranges::copy(spreads[f].shares, std::back_inserter(row));
    }
    text += csv_line(row);
  }
  return text;
}

std::string bounds_as_table(const ToleranceAnalysis& analysis, std::size_t output) {
  const char* const unit = analysis.observable == Observable::phase     ? "degrees"
                           : analysis.observable == Observable::decibel ? "dB"
                                                                        : "magnitude";
  std::string text =
      fmt::format("\n{}, {}; the bounds are relative to the nominal value\n", analysis.outputs[output], unit);
  text += fmt::format("{:>12} {:>10} {:>9} {:>21} {:>13} {:>21} {:>21}\n", "frequency", "nominal", "std",
                      "root-sum-square", "worst: linear", "quadratic", "exact");
  for (std::size_t f = 0; f < analysis.frequencies.size(); ++f) {
    const Spread& s = analysis.spreads[output][f];
    const auto bounds = [&](double low, double high) {
      return fmt::format("{:>+10.3g} {:>+10.3g}", low - s.nominal, high - s.nominal);
    };
    text += fmt::format("{:>12} ", with_prefix(analysis.frequencies[f], "Hz"));
    text +=
        std::isnan(s.nominal)
            ? "zero or singular\n"
            : fmt::format("{:>10.5g} {:>9.3g} {} {:>13.3g} {} {}\n", s.nominal, s.deviation,
                          bounds(s.rss_low, s.rss_high), s.high.first_order - s.nominal,
                          bounds(s.low.second_order, s.high.second_order), bounds(s.low.exact, s.high.exact));
  }
  return text;
}

std::string ranking_as_table(const ToleranceAnalysis& analysis, std::size_t output, const Listing& listing) {
  const std::vector<Spread>& spreads = analysis.spreads[output];
  const auto widest = std::ranges::max_element(
      spreads, {}, [](const Spread& s) { return std::fmax(s.high.exact - s.low.exact, -1); });
  if (!(widest->deviation > 0)) return {};
  const Shares shares(analysis, analysis.ranking(output), listing.groups);
  const std::size_t width = shares.ranking().label_width(listing.top, "part");
  std::string text =
      fmt::format("\nParts by their mean share of the variance, and their values in the worst cases at {}\n",
                  with_prefix(analysis.frequencies[widest - spreads.begin()], "Hz"));
  text += fmt::format("  {:<{}} {:>14} {:>9} {:>15} {:>12} {:>12} {:>12}\n", "part", width, "tolerance",
                      "share, %", "largest effect", "at", "lowest", "highest");
  const auto columns = [&](const Row& row) {
    const Rank rank = shares.total(row);
    const Part& part = shares.part(rank);
    const auto value = [&](const WorstCase& worst) {
      return part.nominal + part.absolute_tolerance() * worst.positions[rank.part];
    };
    const bool is_model = row.model != nullptr;
    return fmt::format("{:<{}} {:>14} {:>9.1f} {:>+15.4g} {:>12}", row.label, width,
                       is_model ? "" : in_words(part.tolerance), 100 * rank.share, rank.effect,
                       with_prefix(rank.hertz, "Hz")) +
           (is_model ? "" : fmt::format(" {:>12.6g} {:>12.6g}", value(widest->low), value(widest->high)));
  };
  return text + shares.ranking().as_text(listing.top, {columns});
}

}  // namespace

std::string print_analysis(const ToleranceAnalysis& analysis, const Circuit& circuit, const Listing& listing,
                           TextFormat format) {
  if (format != TextFormat::table) return format == TextFormat::csv ? as_csv(analysis) : as_json(analysis);
  std::string text = heading_of(circuit, listing.groups, analysis.parts, analysis.info.solves_bias);
  for (std::size_t o = 0; o < analysis.outputs.size(); ++o)
    text += bounds_as_table(analysis, o) + ranking_as_table(analysis, o, listing);
  return text;
}

std::string print_corners(const ToleranceAnalysis& analysis) {
  std::string text = "note," + csv_line(support::transformed(analysis.parts, &Part::name));
  for (std::size_t o = 0; o < analysis.outputs.size(); ++o) {
    for (std::size_t f = 0; f < analysis.frequencies.size(); ++f) {
      const Spread& spread = analysis.spreads[o][f];
      if (std::isnan(spread.nominal)) continue;
      for (const WorstCase* worst : {&spread.low, &spread.high}) {
        std::vector<double> values = worst->positions;
        for (std::size_t p = 0; p < values.size(); ++p)
          values[p] = analysis.parts[p].nominal + analysis.parts[p].absolute_tolerance() * values[p];
        text += csv_text(fmt::format("{} {} {} at {}", worst == &spread.low ? "lowest" : "highest",
                                     name_of(analysis.observable), analysis.outputs[o],
                                     with_prefix(analysis.frequencies[f], "Hz")));
        text += ',' + csv_line(values);
      }
    }
  }
  return text;
}

}  // namespace symsens::cli
