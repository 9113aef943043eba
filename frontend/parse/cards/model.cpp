#include "frontend/parse/cards/model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/card_forms.hpp"
#include "frontend/source/limits.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

/// The card's words, with the round brackets around its settings taken away, even if one is missing.
std::vector<Text> model_words(Text card) {
  const std::size_t open = card.find('(');
  if (open == Text::npos || card.find_first_of("={") < open) return split_words(card);
  Text inside = card.substr(open + 1);
  if (inside.ends_with(')')) inside.remove_suffix(1);
  std::vector<Text> words = split_words(card.substr(0, open));
  for (Text word : split_words(inside)) {
    // Some models close the bracket early, and go on.
    while (word.ends_with(')') && word.find('(') == Text::npos) word.remove_suffix(1);
    if (!word.empty()) words.push_back(word);
  }
  return words;
}

bool is_tolerance(Text word) {
  const Text head = word.substr(0, word.find('/'));
  return is_keyword(head, "dev") || is_keyword(head, "lot");
}

void add_tolerance(ModelTolerance tolerance, Model& model) {
  if (tolerance.amount.ends_with('%')) {
    tolerance.amount.remove_suffix(1);
    tolerance.is_percent = true;
  }
  if (model.settings.empty()) {
    model.stray_tolerance = tolerance.keyword;
  } else {
    model.settings.back().tolerances.push_back(tolerance);
  }
}

struct ModelCard {
  Model model;
  Text parent;
};

ModelCard read_card(Text card) {
  const std::vector<Text> words = model_words(card);
  if (words.size() < 3)
    throw Fault(card, "this model has no type", "the form is .model name type(name=value ...)");
  ModelCard read{{words[1]}};
  std::size_t at = 2;
  if (is_keyword(words[at].substr(0, 4), "ako:")) {
    read.parent = words[at++].substr(4);
    if (read.parent.empty() && at < words.size()) read.parent = words[at++];
  }
  const auto is_assigned = [&] { return at + 1 < words.size() && words[at + 1] == "="; };
  if (at < words.size() && !is_assigned()) read.model.type = support::fold_case(words[at++]);
  while (at < words.size()) {
    const Text name = words[at];
    const bool is_bare_pair = at + 1 < words.size() && (is_tolerance(name) || !is_identifier(words[at + 1]));
    const std::size_t length = is_assigned() ? 3 : is_bare_pair ? 2 : 1;
    if (at + length > words.size()) throw Fault(name, fmt::format("expected a value after '{}='", name));
    const Text value = length > 1 ? words[at + length - 1] : Text();
    at += length;
    if (!is_tolerance(name)) {
      read.model.settings.push_back({name, value});
      continue;
    }
    const bool has_lone_sign = at < words.size() && words[at] == "%";
    at += has_lone_sign ? 1 : 0;
    add_tolerance({name, value, has_lone_sign}, read.model);
  }
  return read;
}

}  // namespace

Model parse_model(Text card, const Models& models) {
  auto [model, parent] = read_card(card);
  model.is_top_level = models.is_top_level(card);
  for (std::size_t depth = 0; !parent.empty(); ++depth) {
    if (models.find(parent).empty()) throw Fault(parent, fmt::format("unknown model '{}'", parent));
    if (depth > limits::nesting)
      throw Fault(parent, fmt::format("the model '{}' is derived from itself with ako:", parent));
    const ModelCard base = read_card(models.find(parent));
    model.settings.insert(model.settings.begin(), base.model.settings.begin(), base.model.settings.end());
    if (model.type.empty()) model.type = base.model.type;
    if (model.stray_tolerance.empty()) model.stray_tolerance = base.model.stray_tolerance;
    parent = base.parent;
  }
  return std::move(model);
}

}  // namespace symsens::frontend
