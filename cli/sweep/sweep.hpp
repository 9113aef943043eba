// The frequency sweep of one parameter set, and the formats that read the sweep more than once.
#pragma once

#include <string>

#include "cli/batch/points.hpp"
#include "cli/job/destination.hpp"
#include "cli/ranking/ranking.hpp"
#include "cli/sweep/columns.hpp"
#include "cli/sweep/outcome.hpp"
#include "cli/sweep/stepper.hpp"

namespace symsens::cli {

/// Stores a window of the points. A point outside the window is evaluated again, which takes much less time
/// than printing it.
class Sweep {
 public:
  enum class Window : std::uint8_t { bounded, whole };

  /// The setting and the frequencies must outlive the sweep.
  Sweep(Setting& setting, std::size_t shown, std::span<const double> hertz, Window window);

  const Kernel& kernel() const { return setting_->kernel; }
  /// The values of the parameters whose derivatives are printed.
  std::span<const double> parameters() const {
    return std::span(setting_->parameters).first(std::min(shown_, setting_->parameters.size()));
  }
  const BatchReport& report() const { return report_; }
  std::size_t size() const { return hertz_.size(); }
  /// How many derivatives each value has.
  std::size_t derivatives() const { return kernel().layout().order >= 1 ? shown_ : 0; }

  double hertz(std::size_t point) const { return hertz_[point]; }
  bool is_singular(std::size_t point) const {
    return points_.status(index_in_window(point)) == PointStatus::singular;
  }
  const std::vector<double>& singular_frequencies() const { return singular_; }
  /// With a bounded window, the result is valid until the next call.
  PointResults at(std::size_t point) const {
    return points_.results(kernel().layout(), setting_->parameters, index_in_window(point));
  }
  /// The size below which a relative sensitivity of this order may have fewer than six correct digits. It is
  /// 0 for a precise kernel.
  double least_certain(std::size_t point, std::size_t output, int order) const;
  /// Returns the mark of a table for an entry that is or is not certain. The sweep remembers if it gave one.
  std::string_view mark(bool is_uncertain) const {
    has_marks_ = has_marks_ || is_uncertain;
    return is_uncertain ? "~" : "";
  }
  bool has_marks() const { return has_marks_; }
  void add_to(Outcome& outcome, std::size_t set) const;

 private:
  BatchReport load(std::size_t first) const;
  /// Moves the window to the point, and returns the point's index in the window.
  std::size_t index_in_window(std::size_t point) const;

  Setting* setting_;
  std::size_t shown_;
  std::span<const double> hertz_;
  mutable Points points_;
  mutable std::size_t first_ = 0;
  mutable bool has_marks_ = false;
  BatchReport report_;
  std::size_t unconverged_ = 0;
  std::vector<double> singular_;
};

/// For each output: one row per frequency, followed by the parameters with the largest sensitivities.
std::string as_table(const Sweep& sweep, const Extras& extras, const std::string& title,
                     const Listing& listing);
/// The sections of that table that rank the second-order sensitivities and the extras by their peak values.
std::string extras_of_output(const Sweep& sweep, const Extras& extras, std::size_t output,
                             const Listing& listing);
std::string quadratic_sums(const Sweep& sweep, const Listing& listing);

/// Writes the nominal circuit, and then each set. Every number reads back as the same double.
void write_json(const Job& job, Stepper& stepper, const Extras& extras, Sink& sink, Outcome& outcome);

}  // namespace symsens::cli
