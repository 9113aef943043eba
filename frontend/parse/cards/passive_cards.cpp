// The cards of resistors, capacitors, inductors and couplings.

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/card_forms.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

/// PSpice has the model before the value, and ngspice after it.
void take_value_and_model(Words& words, const Models& models, Keywords types, Element& element) {
  Text value;
  for (std::size_t left = words.count_positional(); left > 0 && !is_keyword(words.peek(), "noiseless");
       --left) {
    // PSpice needs no '=' after TC.
    if (!value.empty() && left > 1 && is_keyword(words.peek(), "tc")) break;
    const Text word = words.take("a value");
    if (!element.model && !models.find(word).empty()) {
      bind_model(word, models, types, element);
    } else if (value.empty()) {
      value = word;
    } else if (is_identifier(value) != is_identifier(word) && !element.model) {
      const Text name = is_identifier(word) ? word : value;
      throw Fault(name, fmt::format("unexpected '{}', which is not the name of a model", name));
    } else {
      throw Fault(word, fmt::format("unexpected '{}'", word));
    }
  }
  if (!value.empty()) element.value = parse_expression(value);
}

/// In a charge, x is the capacitor's voltage. In a flux, x is the inductor's current.
void note_integral(Text keyword, Element& element) {
  element.form = keyword;
  element.is_variable = true;
  for (Step& step : element.value.steps) {
    if (step.kind == Step::Kind::name && is_keyword(step.text, "x")) step.kind = Step::Kind::probe;
  }
}

}  // namespace

void parse_passive(Words& words, const Models& models, Element& element) {
  // Initial conditions, noise, and the ratings and part numbers that schematic editors export.
  const Keywords ignored{"ic", "noisy", "noise", "pwr", "v", "irms", "ipk", "mfg", "pn", "type"};
  take_nodes(words, 2, element);
  const char letter = letter_of(element);
  if (letter == 'r') {
    element.kind = Kind::resistor;
    take_value_and_model(words, models, {"r", "res"}, element);
    take_keywords(words, {"r", "ac", "m", "tol", "scale", "tc", "tc1", "tc2", "temp", "dtemp"}, ignored,
                  element);
  } else if (letter == 'c') {
    element.kind = Kind::capacitor;
    take_value_and_model(words, models, {"c", "cap"}, element);
    take_keywords(words,
                  {"c", "q", "m", "tol", "scale", "tc", "tc1", "tc2", "temp", "dtemp", "rser", "lser",
                   "rlshunt", "rpar", "cpar"},
                  ignored, element);
  } else {
    element.kind = Kind::inductor;
    take_value_and_model(words, models, {"l", "ind"}, element);
    take_keywords(
        words,
        {"l", "flux", "m", "tol", "scale", "tc", "tc1", "tc2", "temp", "dtemp", "rser", "rpar", "cpar"},
        ignored, element);
  }
  take_named_value({&letter, 1}, element);
  const std::string_view integral = letter == 'c' ? "q" : "flux";
  take_named_value(integral, element);
  element.is_variable = note_probes(element);
  if (const Assignment* given = element.find("ac"); given != nullptr && element.is_variable)
    throw Fault(given->name, "a resistor whose value depends on a voltage or a current cannot have ac=");
  if (const Assignment* given = element.find(integral)) note_integral(given->name, element);
}

void parse_coupling(Words& words, const Models& models, Element& element) {
  element.kind = Kind::coupling;
  for (std::size_t left = std::max<std::size_t>(words.count_positional(), 2); left > 0; --left) {
    element.references.push_back(words.take("the name of an inductor"));
  }
  if (const Text last = element.references.back(); !models.find(last).empty()) {
    throw Fault(last, fmt::format("{} has a magnetic core model, which is not linear", element.name),
                "remove the core model, and give each inductor its inductance");
  }
  take_keywords(words, {"k"}, {}, element);
  take_named_value("k", element);
  if (element.references.size() == 2 || !element.value.steps.empty()) return;
  element.value = parse_expression(element.references.back());
  element.references.pop_back();
}

}  // namespace symsens::frontend
