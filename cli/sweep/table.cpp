// Prints a sweep as a readable table.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "cli/io/spelling.hpp"
#include "cli/sweep/sweep.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

constexpr double degrees_per_radian = 180 / std::numbers::pi;
constexpr double decibels_per_neper = 20 / std::numbers::ln10;
constexpr double percent = 0.01;
/// Sensitivities that differ by less than this fraction count as equal, so that rounding does not decide
/// their order.
constexpr double ranking_precision = 1e-9;

/// One parameter's relative sensitivity S = (x/T) dT/dx over the sweep.
struct Influence {
  std::size_t parameter = 0;
  std::size_t peak_point = 0;
  std::complex<double> peak;
  double median = 0;
  std::size_t median_point = 0;
};

bool exceeds(std::complex<double> a, std::complex<double> b) {
  return std::abs(a) > std::abs(b) * (1 + ranking_precision);
}

class OutputTable {
 public:
  OutputTable(const Sweep& sweep, std::size_t output, const Listing& listing)
      : sweep_(&sweep),
        output_(output),
        listing_(&listing),
        candidates_(
            listing.groups.candidates(std::span(sweep.kernel().parameters()).first(sweep.derivatives()))) {}

  std::string response() const {
    std::string text =
        fmt::format("{:>12} {:>12} {:>10} {:>10}{}{}\n", "frequency", "magnitude", "dB", "degrees",
                    has_delay() ? "     delay, s" : "",
                    sweep_->derivatives() > 0 ? "   largest |S|" + candidates_.restriction : "");
    for (std::size_t point = 0; point < sweep_->size(); ++point) {
      text += fmt::format("{:>12} {}\n", with_prefix(sweep_->hertz(point), "Hz"), row(point));
    }
    return text;
  }

  std::string ranking() const {
    std::vector<std::size_t> points;
    for (std::size_t point = 0; point < sweep_->size(); ++point) {
      if (has_sensitivities(point)) points.push_back(point);
    }
    if (points.empty())
      return "The response is zero, so it has no relative sensitivities. --format csv gives the "
             "derivatives.\n";
    std::vector<Influence> ranked;
    ranked.reserve(sweep_->derivatives());
    for (std::size_t p = 0; p < sweep_->derivatives(); ++p) ranked.push_back(influence(p, points));
    // Compared as floats, so that near ties keep the parameters' order.
    std::ranges::sort(ranked, {}, [](const Influence& i) {
      return std::pair(-static_cast<float>(std::abs(i.peak)), i.parameter);
    });
    return rows(ranked);
  }

 private:
  const std::string& name(std::size_t p) const { return sweep_->kernel().parameters()[p]; }

  bool has_delay() const { return sweep_->kernel().layout().by_s; }

  bool has_sensitivities(std::size_t point) const {
    return !sweep_->is_singular(point) && sweep_->at(point).value(output_) != 0.0;
  }

  std::complex<double> sensitivity(std::size_t point, std::size_t p) const {
    return sweep_->at(point).sensitivity(Measure::relative, output_, p);
  }

  std::string row(std::size_t point) const {
    if (sweep_->is_singular(point)) return "   singular: no finite answer";
    const std::complex<double> value = sweep_->at(point).value(output_);
    if (value == 0.0) return fmt::format("{:>12} {:>10} {:>10}", 0, "-inf", "-");
    // Adding zero clears the sign of a negative zero, which would turn 180 degrees into -180.
    const double phase = std::atan2(value.imag() + 0.0, value.real()) * degrees_per_radian;
    const double magnitude = std::abs(value);
    return fmt::format("{:>#12.6g} {:>10.3f} {:>10.2f}{}{}", magnitude, 20 * std::log10(magnitude), phase,
                       has_delay() ? fmt::format("{:>13.5g}", sweep_->at(point).group_delay(output_)) : "",
                       largest_sensitivity(point));
  }

  std::string largest_sensitivity(std::size_t point) const {
    if (sweep_->derivatives() == 0) return {};
    std::size_t best = candidates_.parameters.front();
    for (const std::size_t p : candidates_.parameters) {
      if (exceeds(sensitivity(point, p), sensitivity(point, best))) best = p;
    }
    const double size = std::abs(sensitivity(point, best));
    return size == 0 ? fmt::format("{:>14}", 0) : fmt::format("{:>14}  {}", marked(size, point), name(best));
  }

  std::string marked(double size, std::size_t point) const {
    return fmt::format("{}{:#.4g}",
                       sweep_->mark(size != 0 && size < sweep_->least_certain(point, output_, 1)), size);
  }

  Influence influence(std::size_t p, std::span<const std::size_t> points) const {
    Influence result{p, points.front()};
    std::vector<std::pair<double, std::size_t>> sizes;
    for (const std::size_t point : points) {
      const std::complex<double> here = sensitivity(point, p);
      sizes.emplace_back(std::abs(here), point);
      if (exceeds(here, result.peak)) result = {p, point, here};
    }
    std::ranges::sort(sizes);
    result.median = (sizes[sizes.size() / 2].first + sizes[(sizes.size() - 1) / 2].first) / 2;
    result.median_point = sizes[sizes.size() / 2].second;
    return result;
  }

  std::string rows(std::span<const Influence> ranked) const {
    const Ranking ranking(listing_->groups, support::transformed(ranked, [&](const Influence& i) {
                            return Entry{name(i.parameter)};
                          }));
    const std::size_t width = ranking.label_width(listing_->top, "parameter");
    std::string text = "Relative sensitivity S = (x/T) dT/dx, and the effect of +1 % where |S| peaks\n";
    text += fmt::format("  {:<{}} {:>11} {:>11} {:>10} {:>12} {:>9} {:>9}\n", "parameter", width, "value",
                        "median |S|", "peak |S|", "at", "dB", "degrees");
    const auto columns = [&](const Row& row) {
      const Influence& i = ranked[row.entries.front()];
      return fmt::format(
          "{:<{}} {:>11.6g} {:>11} {:>10} {:>12} {:>+9.4f} {:>+9.4f}", row.label, width,
          sweep_->parameters()[i.parameter], marked(i.median, i.median_point),
          marked(std::abs(i.peak), i.peak_point), with_prefix(sweep_->hertz(i.peak_point), "Hz"),
          i.peak.real() * percent * decibels_per_neper, i.peak.imag() * percent * degrees_per_radian);
    };
    const auto bound = [&](const Row& row) {
      return fmt::format(", with |S| at most {:.4g}", std::abs(ranked[row.entries.front()].peak));
    };
    return text + ranking.as_text(listing_->top, {columns, bound});
  }

  const Sweep* sweep_;
  std::size_t output_;
  const Listing* listing_;
  ModelGroups::Candidates candidates_;
};

}  // namespace

std::string as_table(const Sweep& sweep, const Extras& extras, const std::string& title,
                     const Listing& listing) {
  std::string text = printable(title);
  if (!text.empty()) text += '\n';
  for (std::size_t output = 0; output < sweep.kernel().outputs().size(); ++output) {
    const OutputTable table(sweep, output, listing);
    text +=
        fmt::format("{}{}\n{}", text.empty() ? "" : "\n", sweep.kernel().outputs()[output], table.response());
    if (sweep.derivatives() > 0) text += '\n' + table.ranking();
    text += extras_of_output(sweep, extras, output, listing);
  }
  if (extras.sums) text += quadratic_sums(sweep, listing);
  if (sweep.has_marks()) {
    text += "\nNote: an entry with ~ is so small that its digits may be wrong. --precise computes them.\n";
  }
  if (sweep.report().recomputed() > 0) {
    text += fmt::format("\nNote: {} of {} points were recomputed in higher precision.\n",
                        sweep.report().recomputed(), sweep.size());
  }
  return text;
}

}  // namespace symsens::cli
