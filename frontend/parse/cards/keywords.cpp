// Functions that are common to the parsers of element cards.

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/card_forms.hpp"
#include "frontend/parse/cards/model.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

/// Keywords without a value, which do not affect the small-signal response.
bool is_flag(Text word) {
  return is_keyword(word, "noiseless") || is_keyword(word, "off") || is_keyword(word, "on");
}

/// Up to the next keyword: a value may hold blanks.
std::vector<Text> take_value_words(Words& words, Text name) {
  std::vector<Text> value;
  while (!words.at_end() && !words.is_at_assignment()) {
    const Text word = words.take("a value");
    if (value.empty() || !is_flag(word)) value.push_back(word);
  }
  if (value.empty()) throw Fault(name, fmt::format("expected a value after '{}='", name));
  return value;
}

void keep(Text name, Text where, Text value, Element& element) {
  if (element.find(support::fold_case(name)) != nullptr)
    throw Fault(where, fmt::format("'{}' is given twice", name));
  element.keywords.push_back({name, parse_expression(value)});
}

}  // namespace

char letter_of(const Element& element) { return support::fold_case(element.name.substr(0, 1))[0]; }

std::string head_of(Text word) { return support::fold_case(word.substr(0, word.find_first_of("({"))); }

std::vector<Text> bracketed_words(Text word) {
  const std::size_t open = word.find('(');
  if (open == Text::npos || !word.ends_with(')') || word.find_first_of("{'") < open) return {};
  return split_words(word.substr(open + 1, word.size() - open - 2));
}

void take_nodes(Words& words, std::size_t count, Element& element) {
  element.nodes.reserve(count);
  while (element.nodes.size() < count) element.nodes.push_back(words.take_node());
}

void take_keyword(Words& words, Keywords allowed, Keywords ignored, Element& element) {
  const bool is_assigned = words.is_at_assignment() || is_keyword(words.peek(), "tc");
  const Text name = words.take("a keyword");
  if (!is_assigned && is_flag(name)) return;
  if (!is_assigned || !is_identifier(name)) throw Fault(name, fmt::format("unexpected '{}'", name));
  words.take_if("=");
  const std::vector<Text> value = take_value_words(words, name);
  const std::string folded = support::fold_case(name);
  if (folded == "tol" && std::ranges::count(allowed, folded) > 0) {
    element.tolerance = spanning(value.front(), value.back());
    return;
  }
  if (std::ranges::count(ignored, folded) > 0) return;
  if (allowed.size() > 0 && std::ranges::count(allowed, folded) == 0) {
    throw Fault(name, fmt::format("'{}=' is not supported on {}", name, element.name));
  }
  if (folded != "tc") return keep(name, name, spanning(value.front(), value.back()), element);
  if (value.size() > 2) throw Fault(value[2], "only two temperature coefficients are supported");
  for (std::size_t i = 0; i < value.size(); ++i) keep(i == 0 ? "tc1" : "tc2", name, value[i], element);
}

void take_keywords(Words& words, Keywords allowed, Keywords ignored, Element& element) {
  while (!words.at_end()) take_keyword(words, allowed, ignored, element);
}

bool note_probes(Element& element) {
  bool has_probes = false;
  for (const Step& step : element.value.steps) {
    if (step.kind != Step::Kind::probe) continue;
    const std::vector<Text> names = bracketed_words(step.text);
    const bool is_voltage = head_of(step.text).starts_with('v');
    if (names.empty() || names.size() > (is_voltage ? 2 : 1))
      throw Fault(step.text, "expected V(node), V(node,node) or I(element)");
    std::vector<Text>& list = is_voltage ? element.nodes : element.references;
    list.insert(list.end(), names.begin(), names.end());
    has_probes = true;
  }
  return has_probes;
}

void bind_model(Text name, const Models& models, Keywords types, Element& element) {
  const Text card = element.bins.empty() ? models.find(name) : element.bins.front();
  if (card.empty())
    throw Fault(name, fmt::format("unknown model '{}'", name),
                "define the model with .model, or .include the file that defines it");
  element.model = std::make_shared<const Model>(parse_model(card, models));
  if (std::ranges::count(types, element.model->type) == 0) {
    throw Fault(name, fmt::format("{} cannot have the model '{}', whose type is '{}'", element.name, name,
                                  element.model->type));
  }
}

void take_named_value(std::string_view keyword, Element& element) {
  const Assignment* named = element.find(keyword);
  if (named == nullptr) return;
  if (!element.value.steps.empty()) throw Fault(named->name, fmt::format("{} has two values", element.name));
  element.value = named->value;
}

}  // namespace symsens::frontend
