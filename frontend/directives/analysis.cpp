#include "frontend/directives/analysis.hpp"

#include <fmt/core.h>

#include <cmath>

#include "frontend/source/limits.hpp"

namespace symsens::frontend {
namespace {

constexpr const char* sweep_forms = "the forms are .ac dec|oct|lin points start stop, and .ac list f1 f2 ...";
/// The allowed rounding error of the last frequency, as a fraction of one step.
constexpr double step_tolerance = 1e-9;

bool is_spacing(std::string_view kind) { return kind == "dec" || kind == "oct" || kind == "lin"; }

double take_number(Words& words, std::string_view what, Parameters& parameters) {
  const Text word = words.take(what);
  const std::optional<double> number =
      parameters.number_of(parameters.evaluate(parse_expression(word), Measure::hertz));
  if (!number || *number < 0)
    throw Fault(word, fmt::format("expected {}, not '{}'", what, word), sweep_forms);
  return *number;
}

std::vector<double> allocate_sweep(double count, Text card) {
  if (count > limits::frequencies) {
    throw Fault(card, fmt::format("this sweep has more than {} frequencies", limits::frequencies));
  }
  return std::vector<double>(static_cast<std::size_t>(count));
}

std::vector<double> linear_sweep(double points, double start, double stop, Text card) {
  std::vector<double> hertz = allocate_sweep(start == stop ? 1 : points, card);
  for (std::size_t i = 0; i < hertz.size(); ++i) {
    hertz[i] = start + (stop - start) / std::max(points - 1, 1.0) * static_cast<double>(i);
  }
  if (hertz.size() > 1) hertz.back() = stop;
  return hertz;
}

std::vector<double> geometric_sweep(double ratio, double points, double start, double stop, Text card) {
  if (start == 0)
    throw Fault(card, "a logarithmic sweep cannot start at 0 Hz",
                "use a start frequency above 0, or use a lin sweep");
  const double steps = points * (std::log(stop) - std::log(start)) / std::log(ratio);
  std::vector<double> hertz = allocate_sweep(std::floor(steps + step_tolerance) + 1, card);
  for (std::size_t i = 0; i < hertz.size(); ++i)
    hertz[i] = start * std::pow(ratio, static_cast<double>(i) / points);
  if (std::abs(steps - std::round(steps)) <= step_tolerance) hertz.back() = stop;
  if (!std::isfinite(hertz.back())) throw Fault(card, "this sweep spans too many decades");
  return hertz;
}

/// The column "freq" or "hertz" of a .data block.
std::vector<double> tabled_sweep(Text name, const Deck& deck, Parameters& parameters, Report& report) {
  const auto table = deck.tables.find(support::fold_case(name));
  if (table == deck.tables.end()) throw Fault(name, fmt::format("there is no .data block named '{}'", name));
  Words words(table->second);
  std::vector<Text> columns;
  while (is_identifier(words.peek())) columns.push_back(words.take("a column"));
  std::vector<double> hertz;
  while (!words.at_end() && !columns.empty()) {
    for (const Text column : columns) {
      if (is_keyword(column, "freq") || is_keyword(column, "hertz")) {
        hertz.push_back(take_number(words, "a frequency", parameters));
      } else {
        words.take("the rest of the row");
      }
    }
  }
  if (hertz.empty())
    throw Fault(name, fmt::format("'{}' has no frequencies", name),
                "give the column of frequencies the name freq");
  if (columns.size() > 1) {
    report.warn(
        report.locate(name),
        "only the frequencies of this table are used; the parameters in the table keep their nominal values");
  }
  return hertz;
}

}  // namespace

std::vector<double> spaced_frequencies(std::string_view kind, double points, double start, double stop,
                                       Text card) {
  if (!is_spacing(kind))
    throw Fault(card, fmt::format("'{}' is not a kind of sweep", kind), "use dec, oct or lin");
  if (!(start >= 0) || !std::isfinite(stop))
    throw Fault(card, "frequencies must be finite, and not negative");
  if (points < 1 || std::isinf(points) || points != std::floor(points))
    throw Fault(card, "the number of points must be a whole number above 0");
  if (stop < start)
    throw Fault(card, "the stop frequency of this sweep is below the start frequency",
                "M is milli and Meg is mega");
  if (kind == "lin") return linear_sweep(points, start, stop, card);
  return geometric_sweep(kind == "dec" ? 10 : 2, points, start, stop, card);
}

std::vector<double> read_sweep(Text card, const Deck& deck, Parameters& parameters, Report& report) {
  Words words(card);
  words.take(".ac");
  const Text keyword = words.take("dec, oct, lin or list");
  const std::string kind = support::fold_case(keyword);
  if (kind == "data") {
    words.take_if("=");
    const Text name = words.take("a table's name");
    words.expect_end();
    return tabled_sweep(name, deck, parameters, report);
  }
  if (kind == "list") {
    std::vector<double> hertz{take_number(words, "a frequency", parameters)};
    while (!words.at_end()) hertz.push_back(take_number(words, "a frequency", parameters));
    return hertz;
  }
  if (!is_spacing(kind)) {
    throw Fault(keyword, fmt::format("'{}' is not a kind of sweep", keyword), sweep_forms);
  }
  const double points = take_number(words, "a number of points", parameters);
  const double start = take_number(words, "a start frequency", parameters);
  const double stop = take_number(words, "a stop frequency", parameters);
  words.expect_end();
  std::vector<double> hertz = spaced_frequencies(kind, points, start, stop, card);
  // Simulators also evaluate a stop frequency that is not on the grid.
  if (kind != "lin" && hertz.back() != stop) hertz.push_back(stop);
  return hertz;
}

void read_outputs(Text card, Names& names, Report& report, std::vector<ir::Output>& outputs) {
  Words words(card);
  words.take(".output");
  do {
    const Text word = words.take("an output such as V(out)");
    report.attempt([&] {
      outputs.push_back(names.output(word));
      outputs.back().where = report.locate(word);
    });
  } while (!words.at_end());
}

}  // namespace symsens::frontend
