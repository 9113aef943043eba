#include "analysis/study/study_setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "driver/request/resolve.hpp"
#include "support/ranges.hpp"

namespace symsens::analysis {
namespace {

using support::Severity;

void leave_out_bias_parts(const ir::Network& network, std::vector<Part>& parts,
                          std::vector<std::string>& warnings) {
  const driver::ParameterNames names(network);
  const std::vector<bool> is_indirect = driver::acts_only_through_bias(network);
  std::vector<std::string> left_out;
  std::erase_if(parts, [&](const Part& part) {
    if (is_indirect[names.find(part.name).index()]) left_out.push_back(part.name);
    return is_indirect[names.find(part.name).index()];
  });
  if (left_out.empty()) return;
  const support::Diagnostic warning{
      Severity::warning, network.where,
      fmt::format("the operating point is held, so the tolerances of {} have no effect",
                  support::list_in_words(left_out)),
      "leave out --hold-bias"};
  if (parts.empty()) support::fail(warning.where, warning.message, warning.remedy);
  warnings.push_back(support::render(warning));
}

std::vector<Part> chosen_parts(const Circuit& circuit, const Options& options,
                               std::vector<std::string>& warnings) {
  std::vector<Part> parts = circuit.parts();
  if (options.variables) {
    const driver::ParameterNames names(circuit.network());
    std::vector<Part> all = std::exchange(parts, {});
    for (const std::string& name : *options.variables) {
      const auto part = std::ranges::find(all, circuit.network()[names.find(name)].name, &Part::name);
      if (part == all.end()) {
        support::fail(circuit.network().where, fmt::format("'{}' has no tolerance", name),
                      fmt::format("give it one with --tol '{}=1%', or leave it out of --wrt", name));
      }
      parts.push_back(*part);
    }
  } else if (options.hold_bias) {
    leave_out_bias_parts(circuit.network(), parts, warnings);
  }
  if (!parts.empty()) return parts;
  std::vector<support::Diagnostic> faults = circuit.network().lost_tolerances;
  faults.resize(std::min<std::size_t>(faults.size(), 1));
  faults.push_back({Severity::error, circuit.network().where, "no part has a tolerance",
                    "add a card such as '.tol R* 1%', or pass --tol 'R*=1%'"});
  support::fail(faults);
}

std::vector<std::string> warnings_on_parts(const Circuit& circuit, std::span<const Part> parts) {
  constexpr std::size_t max_warnings = 10;
  const ir::Network& network = circuit.network();
  std::vector<std::string> warnings;
  // The instances of a subcircuit share their text.
  std::set<std::pair<const void*, std::size_t>> places;
  for (const support::Diagnostic& lost : network.lost_tolerances) {
    if (places.size() < max_warnings && places.emplace(lost.where.file.get(), lost.where.offset).second)
      warnings.push_back(support::render(lost));
  }
  const driver::ParameterNames names(network);
  std::vector<std::string> held;
  std::vector<std::string> zero_tolerance;
  for (const Part& part : parts) {
    const ir::Parameter& parameter = network[names.find(part.name)];
    if (parameter.is_baked_in) held.push_back(part.name);
    if (part.absolute_tolerance() == 0) zero_tolerance.push_back(part.name);
    if (!parameter.is_coupling || std::abs(part.nominal) + part.absolute_tolerance() <= 1) continue;
    warnings.push_back(support::render(
        {Severity::warning, parameter.where,
         fmt::format(
             "the tolerance of {} takes a coupling coefficient beyond 1, which is not physically possible",
             part.name),
         "narrow the tolerance, or write the coupling as {1-leak} and give 'leak' a tolerance"}));
  }
  if (!zero_tolerance.empty()) {
    warnings.push_back(
        support::render({Severity::warning, network.where,
                         fmt::format("a percentage of the value 0 is 0, so {} will not vary",
                                     support::list_in_words(zero_tolerance)),
                         fmt::format("give an amount, as in --tol {}=1m:abs", zero_tolerance.front())}));
  }
  if (!held.empty()) {
    warnings.push_back(
        support::render({Severity::warning, network.where,
                         fmt::format("the constants that are computed from {} stay nominal while {} {}",
                                     support::list_in_words(held), held.size() == 1 ? "it" : "they",
                                     held.size() == 1 ? "varies" : "vary"),
                         "'symsens eval --step' also changes those constants"}));
  }
  return warnings;
}

std::vector<std::string> output_names(const Circuit& circuit, const Options& options) {
  return support::transformed(
      driver::resolve(circuit.network(), options, driver::Symbols::refused).ports.outputs, &ir::Output::name);
}

/// Gives each limit the standard name of its output, and adds the outputs that only limits name.
void resolve_outputs(const Circuit& circuit, StudySetup& setup) {
  Options& options = setup.options;
  const bool needs_default = std::ranges::any_of(setup.study.limits, &std::string::empty, &Limit::output);
  if (setup.study.limits.empty() || needs_default || !options.outputs.empty() ||
      (!circuit.network().outputs.empty() && !options.operating_point))
    options.outputs = output_names(circuit, options);
  for (Limit& limit : setup.study.limits) {
    const std::vector<std::string> names =
        output_names(circuit, {.outputs = {limit.output.empty() ? options.outputs.front() : limit.output},
                               .input = options.input,
                               .operating_point = options.operating_point});
    if (names.size() != 1)
      support::fail(circuit.network().where, fmt::format("'{}' is not one output", limit.output),
                    "give each output its own limit");
    limit.output = names.front();
    if (std::ranges::count(options.outputs, limit.output) == 0) options.outputs.push_back(limit.output);
  }
  setup.study.outputs = options.outputs;
}

/// Adds the band edges of a limit, because a response is usually worst at an edge.
void add_edges(const Limit& limit, std::vector<double>& hertz) {
  constexpr double rounding = 1e-9;
  for (const double edge : {limit.from, limit.to}) {
    if (!std::isfinite(edge) || (edge == 0 && limit.to > 0)) continue;
    const auto same =
        std::ranges::find_if(hertz, [&](double f) { return std::abs(f - edge) <= rounding * edge; });
    if (same != hertz.end()) {
      *same = edge;
    } else {
      hertz.insert(std::ranges::find_if(hertz, [&](double f) { return f > edge; }), edge);
    }
  }
}

void require_dc_limits(std::span<const Limit> limits, const support::Span& where) {
  for (const Limit& limit : limits) {
    if (limit.observable == Observable::magnitude && limit.from == 0 && !std::isfinite(limit.to)) continue;
    support::fail(where, fmt::format("the limit '{}' does not apply to a DC value", to_string(limit)),
                  "write a limit without a band, as in '-1m < mag(V(out)) < 1m'; a DC value keeps its sign");
  }
}

void check_limit(const Limit& limit, const support::Span& where, StudySetup& setup) {
  const bool has_bound = std::isfinite(limit.low) || std::isfinite(limit.high);
  const bool has_band = std::isfinite(limit.from) && limit.from >= 0 && limit.from <= limit.to;
  if (!has_bound || !has_band || !(limit.low <= limit.high))
    support::fail(where, fmt::format("the limit '{}' is not valid", to_string(limit)),
                  "give at least one bound, and write the lower bound and the lower frequency first");
  const auto is_inside = [&](double f) { return limit.from < f && f < limit.to; };
  if (limit.from == limit.to || setup.options.operating_point ||
      std::ranges::any_of(setup.study.frequencies, is_inside))
    return;
  setup.warnings.push_back(
      support::render({Severity::warning, where,
                       fmt::format("'{}' is checked only at the edges of its band", to_string(limit)),
                       "add frequencies inside the band, with .ac or --freq"}));
}

}  // namespace

StudySetup set_up_study(const Circuit& circuit, const Options& options, std::span<const Limit> limits) {
  std::vector<std::string> warnings;
  StudySetup setup{
      .study = {.parts = chosen_parts(circuit, options, warnings),
                .frequencies = options.frequencies.empty() ? circuit.frequencies() : options.frequencies,
                .limits = {limits.begin(), limits.end()}},
      .options = options};
  if (options.operating_point) {
    require_dc_limits(limits, circuit.network().where);
    setup.study.frequencies = {0};
  }
  Study& study = setup.study;
  setup.options.variables = support::transformed(study.parts, &Part::name);
  setup.options.by_s = false;
  setup.options.for_arrays = false;
  setup.warnings = warnings_on_parts(circuit, study.parts);
  std::ranges::move(warnings, std::back_inserter(setup.warnings));
  resolve_outputs(circuit, setup);
  for (const Limit& limit : study.limits) add_edges(limit, study.frequencies);
  if (study.frequencies.empty()) study.frequencies = circuit.required_frequencies();
  if (!std::ranges::all_of(study.frequencies, [](double f) { return std::isfinite(f); }))
    support::fail(circuit.network().where, "a frequency is not finite");
  for (const Limit& limit : study.limits) check_limit(limit, circuit.network().where, setup);
  setup.options.frequencies = study.frequencies;
  return setup;
}

}  // namespace symsens::analysis
