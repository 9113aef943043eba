#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/io/spelling.hpp"
#include "cli/report/findings.hpp"
#include "cli/report/svg.hpp"
#include "cli/statistics/printers.hpp"

namespace symsens::cli {
namespace {

constexpr const char* head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 760px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.4em; overflow-wrap: anywhere }
h2 { font-size: 1.2em; margin-top: 2em; border-bottom: 1px solid #ccc }
figure { margin: 1em 0; break-inside: avoid }
figure > svg { max-width: 100%; height: auto }
.table, pre { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: 0.9em; font-variant-numeric: tabular-nums }
th, td { padding: 0.25em 0.5em; text-align: right; border-bottom: 1px solid #e2e2e2; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
pre { background: #f5f5f5; padding: 0.7em; font-size: 0.85em; white-space: pre-wrap }
.yield { font-size: 1.25em }
.caveat { background: #fff4dc; border-left: 4px solid #e69f00; padding: 0.4em 0.7em; margin: 0.5em 0 }
</style>
)";

using Cells = std::vector<std::string>;

std::string table_of(const Cells& header, std::span<const Cells> rows) {
  const auto row_of = [](const Cells& cells, const char* tag) {
    std::string row = "<tr>";
    for (const std::string& cell : cells) row += fmt::format("<{0}>{1}</{0}>", tag, escaped(cell));
    return row + "</tr>\n";
  };
  std::string text = "<div class=\"table\"><table>\n" + row_of(header, "th");
  for (const Cells& row : rows) text += row_of(row, "td");
  return text + "</table></div>\n";
}

std::string figure(const std::string& svg) { return "<figure>\n" + svg + "</figure>\n"; }

std::string interval_of(const Yield& yield) {
  return fmt::format("{} to {} %", percent_of(yield.low(), yield.samples),
                     percent_of(yield.high(), yield.samples));
}

/// Names the parts that contribute most to the variance, at the frequency where the margin is the
/// smallest number of standard deviations.
std::string causes_of(const Findings& findings, const Limit& limit) {
  constexpr std::size_t max_parts = 3;
  const ToleranceAnalysis& analysis = limit.observable == Observable::phase ? *findings.phase : findings.gain;
  const std::size_t output = findings.output_of(limit);
  const auto bound = [&](double x) {
    return limit.observable == Observable::magnitude ? 20 * std::log10(std::max(x, 0.0)) : x;
  };
  double fewest = HUGE_VAL;
  double hertz = NAN;
  for (std::size_t f = 0; f < analysis.frequencies.size(); ++f) {
    const Spread& spread = analysis.spreads[output][f];
    const double deviations =
        std::min(spread.nominal - bound(limit.low), bound(limit.high) - spread.nominal) / spread.deviation;
    if (!limit.covers(analysis.frequencies[f]) || !(deviations < fewest)) continue;
    fewest = deviations;
    hertz = analysis.frequencies[f];
  }
  if (!std::isfinite(fewest)) return {};
  const Shares shares(analysis, analysis.ranking(output, hertz, hertz), findings.groups);
  const auto sentence = [&](std::string_view subject, std::span<const Row> rows) {
    std::string list;
    for (const Row& row : first_rows(rows, max_parts))
      list +=
          fmt::format("{}{} {:.0f} %", list.empty() ? "" : ", ", row.label, 100 * shares.total(row).share);
    return list.empty() ? list : fmt::format(" {}: {}.", subject, escaped(list));
  };
  const Ranking& ranking = shares.ranking();
  return fmt::format("<p>The limit is most critical at {}.{}{}</p>\n", with_prefix(hertz, "Hz"),
                     sentence(fmt::format("The largest shares of the variance at that frequency{}",
                                          ranking.models.empty() ? "" : ", outside the included models"),
                              ranking.own),
                     sentence("The included models with the largest total shares there", ranking.models));
}

std::string yield_section(const Findings& findings) {
  const Tally& tally = findings.tally;
  const std::vector<Limit>& limits = tally.study().limits;
  if (limits.empty()) return "<p>The yield needs a limit. Set one with <code>--limit</code>.</p>\n";
  std::vector<Cells> rows;
  std::string details;
  for (std::size_t l = 0; l < limits.size(); ++l) {
    const Yield yield = tally.yield(l);
    rows.push_back({to_string(limits[l]), std::to_string(yield.samples - yield.passed),
                    percent_of(yield.share(), yield.samples) + " %", interval_of(yield),
                    fmt::format("{:.3g}", tally.margin(l).nominal())});
    details += figure(limit_picture(findings, l)) + causes_of(findings, limits[l]);
  }
  return fmt::format(
      "<h2>Yield</h2>\n<p class=\"yield\"><b id=\"yield\">{} %</b> meet every limit ({} at 95 % "
      "confidence).</p>\n{}{}",
      percent_of(tally.yield().share(), tally.samples()), interval_of(tally.yield()),
      table_of({"Limit", "Failed", "Yield", "95 % confidence", "Nominal margin"}, rows), details);
}

/// A table that the reader opens with a click.
std::string closed_table(const std::string& summary, const Shares& shares, std::span<const Row> rows) {
  std::vector<Cells> cells;
  for (const Row& row : rows) {
    for (const std::size_t entry : row.entries) {
      const Rank& rank = shares.rank(entry);
      const Part& part = shares.part(rank);
      cells.push_back({part.name, with_prefix(part.nominal, ""), in_words(part.tolerance),
                       fmt::format("{:.2f} %", 100 * rank.share), fmt::format("{:+.3g} dB", rank.effect),
                       with_prefix(rank.hertz, "Hz")});
    }
  }
  return fmt::format("<details>\n<summary>{}</summary>\n{}</details>\n", escaped(summary),
                     table_of({"Part", "Value", "Tolerance", "Share", "Largest effect", "At"}, cells));
}

std::string parts_tables(const Findings& findings, std::size_t output) {
  const Shares shares = findings.shares(output);
  const auto& [own, models] = shares.ranking();
  if (models.empty()) return closed_table(fmt::format("All {} parts", own.size()), shares, own);
  std::string text =
      own.empty() ? ""
                  : closed_table(counted(own.size(), "part") + " outside the included models", shares, own);
  for (const Row& row : models) {
    text +=
        closed_table(fmt::format("{}: {:.1f} %, the {}", row.label, 100 * shares.total(row).share, row.note),
                     shares, std::span(&row, 1));
  }
  return text;
}

std::string output_section(const Findings& findings, std::size_t output) {
  std::string text = fmt::format("<h2>{}</h2>\n", escaped(findings.tally.study().outputs[output]));
  for (const auto draw : {bode_picture, spread_picture, sensitivity_picture, ranking_picture})
    text += figure(draw(findings, output));
  return text + parts_tables(findings, output) + figure(histogram_picture(findings, output));
}

std::string preformatted(std::string_view lines) {
  std::string text = "<pre>";
  for (std::size_t end = 0; !lines.empty(); lines.remove_prefix(std::min(end + 1, lines.size()))) {
    end = std::min(lines.find('\n'), lines.size());
    text += escaped(lines.substr(0, end)) + '\n';
  }
  return text + "</pre>\n";
}

}  // namespace

std::string page_of(const Findings& findings) {
  const Study& study = findings.tally.study();
  const std::string title =
      findings.circuit.title().empty() ? "Tolerance report" : escaped(findings.circuit.title());
  std::string text = fmt::format("{0}<title>{1}</title>\n</head>\n<body>\n<h1>{1}</h1>\n", head, title);
  text += fmt::format("<p>{} samples with the seed {}, at {} frequencies. The tolerances:</p>\n",
                      findings.tally.samples(), study.seed, study.frequencies.size());
  text += preformatted(
      tolerances_in_words(findings.circuit, findings.groups, study.parts, findings.tally.solves_bias()));
  if (findings.tally.solves_bias()) text += fmt::format("<p>{}</p>\n", convergence_in_words(findings.tally));
  for (const std::string& caveat : findings.caveats)
    text += fmt::format("<p class=\"caveat\">{}</p>\n", escaped(caveat));
  text += yield_section(findings);
  for (std::size_t o = 0; o < study.outputs.size(); ++o) text += output_section(findings, o);
  if (!findings.formula.empty())
    text += fmt::format("<h2>Formula of {}</h2>\n{}", escaped(study.outputs.front()),
                        preformatted(findings.formula));
  return text + "</body>\n</html>\n";
}

}  // namespace symsens::cli
