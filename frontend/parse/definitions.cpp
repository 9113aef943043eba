#include "frontend/parse/definitions.hpp"

#include <fmt/core.h>
#include <utility>

#include "frontend/source/cards.hpp"

namespace symsens::frontend {
namespace {

constexpr const char* function_form = "the form is .func name(a,b) {expression}";

Assignment parse_function(Text card) {
  const Text text = after_first_word(card);
  const std::size_t close = text.find(')');
  if (close == Text::npos || text.find('(') > close)
    throw Fault(card, "expected a function's name and arguments", function_form);
  Text body = trim(text.substr(close + 1));
  if (body.starts_with('=')) body.remove_prefix(1);
  return {text.substr(0, close + 1), parse_expression(body)};
}

/// `list` is "(a,b)".
Index arguments_of(Text list) {
  if (!list.ends_with(')')) throw Fault(list, "expected a list of arguments", function_form);
  Index arguments;
  for (const Text word : split_words(list.substr(1, list.size() - 2))) {
    if (!is_identifier(word) || !arguments.emplace(support::fold_case(word), arguments.size()).second)
      throw Fault(word, fmt::format("expected an argument name that is not used yet, not '{}'", word),
                  function_form);
  }
  return arguments;
}

}  // namespace

void Definitions::read(Text card, Report& report) {
  if (is_keyword(card.substr(0, 5), ".func")) return define(parse_function(card), report);
  Words words(card);
  const bool is_global = is_keyword(words.take(".param"), ".global_param");
  const std::size_t first = parameters.size();
  // LTspice lets the '=' be left out.
  for (std::size_t pairs = words.count_positional() / 2; pairs > 0 && is_identifier(words.peek()); --pairs) {
    const Text name = words.take("a name");
    define({name, parse_expression(words.take("a value"))}, report);
  }
  for (Assignment& definition : words.take_definitions()) define(std::move(definition), report);
  for (std::size_t i = first; is_global && i < parameters.size(); ++i) global_parameters.insert(i);
}

void Definitions::define(Assignment definition, Report& report) {
  const std::size_t open = definition.name.find('(');
  const Text name = trim(definition.name.substr(0, open));
  if (!is_identifier(name)) throw Fault(definition.name, fmt::format("'{}' is not a name", name));
  const std::string folded = support::fold_case(name);
  if (open != Text::npos) {
    UserFunction function{arguments_of(definition.name.substr(open)), std::move(definition.value)};
    const UserFunction earlier = std::exchange(functions[folded], std::move(function));
    if (earlier.body.steps.empty() || earlier.body.text == functions[folded].body.text) return;
  } else if (const auto [entry, is_new] = parameter_index.emplace(folded, parameters.size()); is_new) {
    return parameters.push_back(std::move(definition));
  } else {
    const Expression earlier = std::exchange(parameters[entry->second].value, std::move(definition.value));
    if (earlier.text == parameters[entry->second].value.text) return;
  }
  report.warn(report.locate(name),
              fmt::format("'{}' is defined again, and this later definition is used everywhere", name));
}

}  // namespace symsens::frontend
