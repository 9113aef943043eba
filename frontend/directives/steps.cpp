#include "frontend/directives/steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "frontend/expr/parameters.hpp"
#include "frontend/parse/cards/card_forms.hpp"
#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"

namespace symsens::frontend {
namespace {

using Spacing = StepCard::Spacing;

constexpr const char* step_forms =
    "the forms are .step [lin|oct|dec] param name start stop increment, and .step param name list values...";
/// The allowed rounding error of the last value, as a fraction of one step.
constexpr double count_tolerance = 1e-9;

void take_spacing(Words& words, Spacing& spacing) {
  if (words.take_if("lin")) spacing = Spacing::linear;
  if (words.take_if("oct")) spacing = Spacing::octaves;
  if (words.take_if("dec")) spacing = Spacing::decades;
  if (words.take_if("list")) spacing = Spacing::list;
}

/// If the increments do not hit the stop value exactly, LTspice adds the stop value as a last step. Other
/// simulators end before the stop value.
std::vector<double> range(const StepCard& step, double start, double stop, double increment,
                          Dialect dialect) {
  if (start == stop) return {start};
  const bool is_linear = step.spacing == Spacing::linear;
  const double ratio = step.spacing == Spacing::octaves ? 2 : 10;
  const double extent =
      is_linear ? (stop - start) / std::abs(increment) : increment * std::log(stop / start) / std::log(ratio);
  if (!std::isfinite(extent) || (!is_linear && increment <= 0))
    throw Fault(step.card, "these steps never reach the stop value", step_forms);
  if (std::abs(extent) >= limits::steps)
    throw Fault(step.card, fmt::format("there are more than {} steps", limits::steps));
  std::vector<double> values(static_cast<std::size_t>(std::abs(extent) + count_tolerance) + 1);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double n = std::copysign(static_cast<double>(i), extent);
    values[i] = is_linear ? start + (n * std::abs(increment)) : start * std::pow(ratio, n / increment);
  }
  if (values.size() > 1 && std::abs(extent - std::round(extent)) <= count_tolerance) {
    values.back() = stop;
  } else if (dialect == Dialect::ltspice) {
    values.push_back(stop);
  }
  return values;
}

std::vector<double> values_of(const StepCard& step, Parameters& parameters) {
  std::vector<double> numbers;
  numbers.reserve(step.words.size());
  for (const Text word : step.words) numbers.push_back(parameters.number(word));
  if (step.spacing == Spacing::list) return numbers;
  return range(step, numbers[0], numbers[1], numbers[2], parameters.dialect());
}

/// The element at a path such as "X1.V1", or null.
const Element* element_at(Text path, std::span<const Subcircuit> subcircuits) {
  for (const Subcircuit* inside = subcircuits.data();;) {
    const std::string name = support::fold_case(path.substr(0, path.find('.')));
    const auto found =
        std::ranges::find_if(inside->elements, [&](const Element& e) { return is_keyword(e.name, name); });
    if (found == inside->elements.end()) return nullptr;
    if (name.size() == path.size()) return &*found;
    if (found->kind != Kind::instance) return nullptr;
    inside = &subcircuits[found->subcircuit];
    path.remove_prefix(name.size() + 1);
  }
}

bool is_source(const Element* element) {
  return element != nullptr &&
         (element->kind == Kind::voltage_source || element->kind == Kind::current_source);
}

/// LTspice and PSpice write a model's setting as "qn(bf)". Xyce writes "qn:bf", and "C1:C" for an element's
/// own value. The name of a source means its DC value.
std::string setting_name(Text written, std::span<const Subcircuit> subcircuits) {
  if (subcircuits.front().parameter_index.contains(support::fold_case(written))) return std::string(written);
  if (const std::vector<Text> inside = bracketed_words(written); inside.size() == 1)
    return fmt::format("{}.{}", written.substr(0, written.find('(')), support::fold_case(inside[0]));
  std::string name(written);
  std::ranges::replace(name, ':', '.');
  if (is_source(element_at(name, subcircuits))) return name + ".dc";
  const std::size_t colon = written.rfind(':');
  if (colon == Text::npos) return name;
  const std::string setting = support::fold_case(written.substr(colon + 1));
  name.resize(colon);
  const Element* owner = element_at(name, subcircuits);
  if (is_source(owner) && setting == "dcv0") return name + ".dc";
  const bool is_passive = owner != nullptr && Text("rcl").find(letter_of(*owner)) != Text::npos;
  return is_passive && setting == std::string{letter_of(*owner)} ? name : name + '.' + setting;
}

StepCard parse_step(Text card, std::span<const Subcircuit> subcircuits) {
  Words words(card);
  words.take(".step");
  StepCard step{card};
  if (words.is_at_assignment() && words.take_if("data")) return {.card = card, .spacing = Spacing::table};
  take_spacing(words, step.spacing);
  step.is_parameter = words.take_if("param");
  step.written = words.take("a name");
  // A model's setting follows the model's type: "NPN 2N2222(VAF)".
  if (!step.is_parameter && words.peek().ends_with(')') && words.peek().front() != '(')
    step.written = words.take("a name");
  step.name = step.is_parameter ? std::string(step.written) : setting_name(step.written, subcircuits);
  words.take_if("=");
  take_spacing(words, step.spacing);
  do {
    step.words.push_back(words.take("a value"));
  } while (!words.at_end());
  if (step.spacing != Spacing::list && step.words.size() != 3)
    throw Fault(card, "expected a start value, a stop value and an increment", step_forms);
  return step;
}

}  // namespace

std::vector<StepCard> parse_steps(std::span<const Text> cards, std::span<Subcircuit> subcircuits,
                                  Report& report) {
  Definitions& top = subcircuits.front();
  std::vector<StepCard> steps;
  for (const Text card : cards) {
    report.attempt([&] {
      const StepCard& step = steps.emplace_back(parse_step(card, subcircuits));
      if (step.is_parameter && !is_keyword(step.name, "temp") &&
          !top.parameter_index.contains(support::fold_case(step.name)))
        top.define({step.written, parse_expression(step.words.front())}, report);
    });
  }
  return steps;
}

std::vector<ir::SteppedParameter> read_steps(std::span<const StepCard> cards, Parameters& parameters,
                                             Report& report) {
  std::vector<ir::SteppedParameter> steps;
  std::size_t total = 0;
  for (const StepCard& step : cards) {
    const support::Span where = report.locate(step.card);
    if (step.spacing == Spacing::table) {
      report.warn(where,
                  ".step through a .data table is not supported, so the table's parameters keep their "
                  "nominal values");
      continue;
    }
    report.attempt([&] {
      steps.push_back({step.name, values_of(step, parameters), where});
      total += steps.back().values.size();
    });
    if (total > limits::steps)
      support::fail(where, fmt::format("there are more than {} steps", limits::steps));
  }
  return steps;
}

}  // namespace symsens::frontend
