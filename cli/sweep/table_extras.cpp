// The optional sections of eval's table.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/io/spelling.hpp"
#include "cli/sweep/sweep.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

struct Peak {
  Entry entry;
  std::complex<double> value;
  std::size_t point = 0;
  std::vector<std::size_t> by;
};

/// The outputs from whose sensitivities a section is computed.
struct Outputs {
  std::size_t first = 0;
  std::size_t count = 1;
};

template <class Of>
Peak peak_of(const Sweep& sweep, const Entry& entry, std::vector<std::size_t> by, const Of& of) {
  Peak peak{entry, 0, 0, std::move(by)};
  for (std::size_t point = 0; point < sweep.size(); ++point) {
    const std::complex<double> z = of(sweep.at(point));
    if (std::isfinite(std::abs(z)) && std::abs(z) > std::abs(peak.value)) {
      peak.value = z;
      peak.point = point;
    }
  }
  return peak;
}

/// Whether even the largest of the sensitivities behind the peak is too small to be certain.
bool is_uncertain(const Sweep& sweep, const Peak& peak, Outputs outputs) {
  for (std::size_t output = outputs.first; output < outputs.first + outputs.count; ++output) {
    const double least = sweep.least_certain(peak.point, output, static_cast<int>(peak.by.size()));
    const PointResults at = sweep.at(peak.point);
    const std::complex<double> relative =
        peak.by.size() == 1 ? at.sensitivity(Measure::relative, output, peak.by[0])
                            : at.sensitivity(Measure::relative, output, peak.by[0], peak.by[1]);
    if (!(std::abs(relative) < least)) return false;
  }
  return peak.value != 0.0;
}

std::string formatted(std::complex<double> z, bool is_real) {
  if (!std::isfinite(std::abs(z))) return "-";
  return is_real ? fmt::format("{:.4g}", z.real()) : fmt::format("{:.4g}{:+.4g}j", z.real(), z.imag());
}

std::string ranked_peaks(const Sweep& sweep, Outputs outputs, std::vector<Peak> peaks, bool is_real,
                         const Listing& listing) {
  // Compared as floats, so that near ties keep their order.
  std::ranges::stable_sort(peaks, {},
                           [](const Peak& peak) { return -static_cast<float>(std::abs(peak.value)); });
  const Ranking ranking(listing.groups, support::transformed(peaks, &Peak::entry));
  const std::size_t width = ranking.label_width(listing.top, "by");
  const auto columns = [&](const Row& row) {
    const Peak& peak = peaks[row.entries.front()];
    const std::string mark(sweep.mark(is_uncertain(sweep, peak, outputs)));
    return fmt::format("{:<{}} {:>24} {:>12}", row.label, width, mark + formatted(peak.value, is_real),
                       with_prefix(sweep.hertz(peak.point), "Hz"));
  };
  return fmt::format("  {:<{}} {:>24} {:>12}\n", "by", width, "peak", "at") +
         ranking.as_text(listing.top, {columns});
}

/// Ranks each parameter, or each pair of them, by the peak of `of(point, p...)`.
template <int Order, class Of>
std::string ranked_by(const Sweep& sweep, Outputs outputs, const std::string& heading, bool is_real,
                      const Listing& listing, Of of) {
  const std::span names = std::span(sweep.kernel().parameters()).first(sweep.derivatives());
  if (sweep.kernel().layout().order < Order || names.empty()) return {};
  std::vector<Peak> peaks;
  for (std::size_t p = 0; p < names.size(); ++p) {
    if constexpr (Order == 1) {
      peaks.push_back(peak_of(sweep, {names[p]}, {p}, [&](const PointResults& at) { return of(at, p); }));
    } else {
      for (std::size_t q = p; q < names.size(); ++q)
        peaks.push_back(peak_of(sweep, {names[p], names[q]}, {p, q},
                                [&](const PointResults& at) { return of(at, p, q); }));
    }
  }
  return fmt::format("\n{}\n{}", heading, ranked_peaks(sweep, outputs, std::move(peaks), is_real, listing));
}

}  // namespace

std::string extras_of_output(const Sweep& sweep, const Extras& extras, std::size_t output,
                             const Listing& listing) {
  const Measure measure = extras.measure.value_or(Measure::relative);
  const auto measured = [=](const PointResults& at, auto... by) {
    return at.sensitivity(measure, output, by...);
  };
  std::string text;
  if (extras.measure)
    text += ranked_by<1>(sweep, {output}, "Sensitivity, " + name_of(measure), is_real(measure), listing,
                         measured);
  text += ranked_by<2>(sweep, {output}, "Second-order sensitivity, " + name_of(measure), is_real(measure),
                       listing, measured);
  if (extras.delay && sweep.kernel().layout().order >= 2) {
    text += ranked_by<1>(
        sweep, {output}, "Sensitivity of the group delay, x d(delay)/dx, in seconds", true, listing,
        [=](const PointResults& at, std::size_t p) { return at.group_delay_sensitivity(output, p); });
  }
  return text;
}

std::string quadratic_sums(const Sweep& sweep, const Listing& listing) {
  const Outputs all{0, sweep.kernel().outputs().size()};
  const auto sum = [](const PointResults& at, auto... by) { return at.quadratic_sum(by...); };
  return ranked_by<1>(sweep, all, "Sum over the outputs of the squared relative sensitivities", false,
                      listing, sum) +
         ranked_by<2>(sweep, all, "Sum over the outputs of the squared second-order sensitivities", false,
                      listing, sum);
}

}  // namespace symsens::cli
