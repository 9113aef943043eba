#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "cli/io/spelling.hpp"
#include "cli/report/findings.hpp"
#include "cli/report/svg.hpp"
#include "cli/statistics/printers.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

using Numbers = std::vector<double>;

/// The palette of Okabe and Ito, which colour-blind readers can also distinguish.
constexpr std::array palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};
/// For included models.
constexpr std::array greys{"#222", "#666", "#aaa"};
constexpr const char* dark = "#0b3a5e";
constexpr const char* middle = "#7db5dc";
constexpr const char* pale = "#d3e6f4";
constexpr const char* failing = "#e8836b";

const char* unit_of(Observable observable) {
  return observable == Observable::phase ? "degrees" : observable == Observable::decibel ? "dB" : "magnitude";
}

Numbers joined(std::initializer_list<std::span<const double>> lists) {
  Numbers all;
  for (const std::span<const double> list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

/// The curves of one output over a band, in order of ascending frequency.
class Curves {
 public:
  Curves(const Findings& findings, std::size_t output, Observable observable, const Limit& band = {})
      : findings_(&findings), output_(output), observable_(observable) {
    const Numbers& all = findings.tally.study().frequencies;
    for (std::size_t f = 0; f < all.size(); ++f) {
      if (band.covers(all[f])) points_.push_back(f);
    }
    std::ranges::sort(points_, {}, [&](std::size_t f) { return all[f]; });
    hertz = support::transformed(points_, [&](std::size_t f) { return all[f]; });
    nominal = sampled([](const Statistics& s) { return s.nominal(); });
  }

  Numbers percentile(double percent) const {
    return sampled([&](const Statistics& s) { return s.percentile(percent); });
  }

  /// One figure from the tolerance analysis of the gain in decibels, at each frequency.
  template <class Figure>
  Numbers analysed(const Figure& figure) const {
    return support::transformed(points_,
                                [&](std::size_t f) { return figure(findings_->gain.spreads[output_][f]); });
  }

  Numbers from_nominal(Numbers values) const {
    std::ranges::transform(values, nominal, values.begin(), std::minus());
    return values;
  }

  Plot plot(std::string title, Scale y, double height) const {
    return {std::move(title), Scale::of_frequencies(hertz), std::move(y), height};
  }

  void draw_bands(Plot& plot, bool is_from_nominal = false) const {
    const auto at = [&](double percent) {
      return is_from_nominal ? from_nominal(percentile(percent)) : percentile(percent);
    };
    plot.band(hertz, at(0), at(100), {pale, "all samples"});
    plot.band(hertz, at(1), at(99), {middle, "1 to 99 %"});
  }

  /// Plots the nominal response, the percentile bands, and the regions that violate a limit.
  Panel response(std::string title, Scale y, double height) const {
    Plot drawn = plot(std::move(title), std::move(y), height);
    draw_bands(drawn);
    for (const Limit& limit : findings_->tally.study().limits) {
      const bool is_converted =
          limit.observable == Observable::magnitude && observable_ == Observable::decibel;
      if (findings_->output_of(limit) != output_ || (limit.observable != observable_ && !is_converted))
        continue;
      if (limit.to < hertz.front() || limit.from > hertz.back()) continue;
      const auto bound = [&](double x) { return is_converted ? 20 * std::log10(std::max(x, 0.0)) : x; };
      drawn.box(limit.from, limit.to, -HUGE_VAL, bound(limit.low), {failing, "beyond a limit"}, 0.35);
      drawn.box(limit.from, limit.to, bound(limit.high), HUGE_VAL, {failing, "beyond a limit"}, 0.35);
    }
    drawn.line(hertz, nominal, {dark, "nominal"});
    return drawn.panel();
  }

  Numbers hertz;
  Numbers nominal;

 private:
  template <class Figure>
  Numbers sampled(const Figure& figure) const {
    const Tally& tally = findings_->tally;
    return support::transformed(points_, [&](std::size_t f) {
      const double value =
          figure(observable_ == Observable::phase ? tally.phase(output_, f) : tally.magnitude(output_, f));
      return observable_ == Observable::decibel ? 20 * std::log10(value) : value;
    });
  }

  const Findings* findings_;
  std::size_t output_;
  Observable observable_;
  std::vector<std::size_t> points_;
};

/// A scale that includes 0 and cuts off spikes. Near a notch, changes in decibels are unbounded, and would
/// make the rest of the curve look flat.
Scale scale_without_spikes(std::span<const Numbers> curves) {
  Numbers sizes(curves.front().size());
  Numbers all{0};
  for (const Numbers& curve : curves) {
    std::ranges::transform(curve, sizes, sizes.begin(),
                           [](double y, double size) { return std::fmax(std::abs(y), size); });
    all.insert(all.end(), curve.begin(), curve.end());
  }
  std::ranges::sort(sizes);
  const double bound = 4 * sizes[sizes.size() * 4 / 5];
  for (double& y : all) y = bound > 0 ? std::clamp(y, -bound, bound) : y;
  return Scale::around("dB", all);
}

/// `to_value` converts a position on the axis to the unit of the statistics. Bars to the left of
/// `min_passing` are failures.
template <class ToValue>
Panel histogram(std::string title, Scale x, const Statistics& statistics, const ToValue& to_value,
                double min_passing) {
  const auto samples = static_cast<double>(statistics.count());
  const double width = (x.high - x.low) / std::clamp(std::sqrt(samples), 10.0, 60.0);
  // One bar edge is at 0, where a margin changes from passing to failing.
  Numbers edges{std::floor(x.low / width) * width};
  Numbers shares;
  while (edges.back() < x.high) {
    edges.push_back((std::round(edges.back() / width) + 1) * width);
    shares.push_back(100 * (statistics.share_below(to_value(edges.back())) -
                            statistics.share_below(to_value(edges.end()[-2]))));
  }
  Scale y = Scale::around("% of the samples", joined({shares, Numbers{0}}));
  y.low = 0;
  Plot plot(std::move(title), std::move(x), std::move(y), 170);
  const bool has_limit = std::isfinite(min_passing);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const Pen pen = edges[i] < min_passing ? Pen{failing, "fails"} : Pen{middle, has_limit ? "passes" : ""};
    if (shares[i] > 0) plot.box(edges[i] + width / 20, edges[i + 1] - width / 20, 0, shares[i], pen);
  }
  if (has_limit)
    plot.line(Numbers{min_passing, min_passing}, Numbers{0, 100}, {palette[1], "the limit", true});
  return plot.panel();
}

std::string bar_label(const Shares& shares, const Row& row) {
  constexpr std::size_t max_characters = 24;
  if (row.model == nullptr)
    return fmt::format("{}, {}", row.label, in_words(shares.part(shares.total(row)).tolerance));
  const std::string size = ", " + counted(row.entries.size(), "part");
  return (row.label.size() + size.size() <= max_characters ? row.label : row.model->instance) + size;
}

const std::string& name_of_output(const Findings& findings, std::size_t output) {
  return findings.tally.study().outputs[output];
}

}  // namespace

std::size_t Findings::output_of(const Limit& limit) const {
  return std::ranges::find(tally.study().outputs, limit.output) - tally.study().outputs.begin();
}

std::string bode_picture(const Findings& findings, std::size_t output) {
  const std::string& name = name_of_output(findings, output);
  const auto panel = [&](Observable observable, const char* title, double height) {
    const Curves curves(findings, output, observable);
    return curves.response(title + name,
                           Scale::around(unit_of(observable), joined({curves.nominal, curves.percentile(1),
                                                                      curves.percentile(99)})),
                           height);
  };
  return picture("Bode plot of " + name, std::array{panel(Observable::decibel, "Gain of ", 250),
                                                    panel(Observable::phase, "Phase of ", 160)});
}

std::string spread_picture(const Findings& findings, std::size_t output) {
  const Curves curves(findings, output, Observable::decibel);
  const std::array worst{curves.analysed([](const Spread& s) { return s.low.exact - s.nominal; }),
                         curves.analysed([](const Spread& s) { return s.high.exact - s.nominal; })};
  const std::string title = "Distance of the gain from nominal, " + name_of_output(findings, output);
  Plot plot = curves.plot(title, scale_without_spikes(worst), 210);
  curves.draw_bands(plot, true);
  for (const Numbers& side : worst) plot.line(curves.hertz, side, {palette[1], "worst case", true});
  return picture(title, std::array{plot.panel()});
}

std::string sensitivity_picture(const Findings& findings, std::size_t output) {
  const Curves curves(findings, output, Observable::decibel);
  const Shares shares = findings.shares(output);
  std::vector<Numbers> effects;
  std::vector<Pen> pens;
  const auto add_curves = [&](std::span<const Row> rows, std::span<const char* const> colours) {
    for (std::size_t i = 0; i < std::min(rows.size(), colours.size()); ++i) {
      const Rank& rank = shares.rank(rows[i].entries.front());
      const bool is_model = rows[i].model != nullptr;
      effects.push_back(curves.analysed([&](const Spread& s) { return s.effects[rank.part]; }));
      pens.push_back({colours[i],
                      shares.part(rank).name + (is_model ? ", largest share in " + rows[i].label : ""),
                      is_model});
    }
  };
  add_curves(shares.ranking().own, palette);
  add_curves(shares.ranking().models, greys);
  const std::string title =
      "Change of the gain with one part at its high limit, " + name_of_output(findings, output);
  Plot plot = curves.plot(title, scale_without_spikes(effects), 210);
  for (std::size_t i = 0; i < pens.size(); ++i) plot.line(curves.hertz, effects[i], pens[i]);
  return picture(title, std::array{plot.panel()});
}

std::string ranking_picture(const Findings& findings, std::size_t output) {
  constexpr std::size_t max_bars = 12;
  constexpr double left = 190;
  constexpr double longest = 490;
  const Shares shares = findings.shares(output);
  const auto& [own, models] = shares.ranking();
  double largest = 0;
  for (const std::span<const Row> rows : {first_rows(own, 1), first_rows(models, 1)}) {
    for (const Row& row : rows) largest = std::max(largest, shares.total(row).share);
  }
  const std::string title =
      "Share of the gain's variance, as a mean over frequency, " + name_of_output(findings, output);
  Panel panel{label(78, 20, title, "start", R"(font-size="14" font-weight="bold")"), 32};
  const auto add_bar = [&](const std::string& name, double share, const char* colour) {
    const double length = share > 0 ? longest * std::min(1.0, share / largest) : 0;
    panel.elements +=
        label(left - 8, panel.height + 12, name, "end") +
        fmt::format("<path d=\"M{} {}h{:.1f}v16H{}z\" fill=\"{}\"/>\n", left, panel.height, length, left,
                    colour) +
        label(left + length + 6, panel.height + 12, fmt::format("{:.1f} %", 100 * share), "start");
    panel.height += 21;
  };
  const auto add_bars = [&](std::span<const Row> rows, std::span<const char* const> colours,
                            const char* kind) {
    double rest = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double share = shares.total(rows[i]).share;
      if (i < max_bars) add_bar(bar_label(shares, rows[i]), share, i < colours.size() ? colours[i] : "#999");
      rest += i < max_bars ? 0 : share;
    }
    if (rows.size() > max_bars)
      add_bar(fmt::format("the other {}{}", rows.size() - max_bars, kind), rest, "#ccc");
  };
  add_bars(own, palette, "");
  add_bars(models, greys, " models");
  panel.height += 8;
  return picture(title, std::span(&panel, 1));
}

std::string histogram_picture(const Findings& findings, std::size_t output) {
  const Tally& tally = findings.tally;
  std::vector<std::size_t> points(tally.study().frequencies.size());
  std::iota(points.begin(), points.end(), 0);
  const std::size_t widest = std::ranges::max(
      points, {}, [&](std::size_t f) { return std::fmax(tally.magnitude(output, f).deviation(), 0); });
  const Statistics magnitude = tally.magnitude(output, widest);
  const std::string title =
      fmt::format("Gain of {} at {}, where its magnitude varies most", name_of_output(findings, output),
                  with_prefix(tally.study().frequencies[widest], "Hz"));
  const Scale x = Scale::around("dB", Numbers{20 * std::log10(magnitude.percentile(0.01)),
                                              20 * std::log10(magnitude.percentile(99.99))});
  return picture(title,
                 std::array{histogram(
                     title, x, magnitude, [](double db) { return std::pow(10.0, db / 20); }, -HUGE_VAL)});
}

std::string limit_picture(const Findings& findings, std::size_t limit) {
  const Limit& bounds = findings.tally.study().limits[limit];
  const Curves curves(findings, findings.output_of(bounds), bounds.observable, bounds);
  const Statistics margin = findings.tally.margin(limit);
  // Show only the region near the bounds. Values deep in a stop band are not of interest.
  const double max_distance =
      2 * std::max({std::abs(margin.min()), std::abs(margin.max()), margin.max() - margin.min()});
  Numbers near = joined({curves.percentile(0), curves.percentile(100)});
  std::erase_if(near, [&](double y) {
    return std::isinf(bounds.high - bounds.low) && std::min(y - bounds.low, bounds.high - y) > max_distance;
  });
  const Yield yield = findings.tally.yield(limit);
  const std::string unit = unit_of(bounds.observable);
  return picture(
      to_string(bounds),
      std::array{curves.response(to_string(bounds),
                                 Scale::around(unit, joined({near, Numbers{bounds.low, bounds.high}})), 190),
                 histogram(fmt::format("Each sample's least margin: {} % pass",
                                       percent_of(yield.share(), yield.samples)),
                           Scale::around(unit, Numbers{margin.percentile(0.01), margin.max(), 0}), margin,
                           std::identity(), 0)});
}

}  // namespace symsens::cli
