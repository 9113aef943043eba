// The cards of independent sources.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "frontend/parse/cards/card_forms.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

constexpr auto waveforms = std::to_array<std::string_view>(
    {"am", "exp", "pl", "pu", "pulse", "pwl", "sffm", "sin", "sine", "trnoise", "trrandom", "wavefile"});
/// These keywords belong to a waveform, or to another analysis.
constexpr auto ignored_keywords =
    std::to_array<std::string_view>({"chan", "distof1", "distof2", "file", "r", "td"});
constexpr auto keywords = std::to_array<std::string_view>({"cpar", "m", "rser"});

bool is_among(std::span<const std::string_view> words, const std::string& word) {
  return std::ranges::count(words, word) > 0;
}

/// "AC1" must not be read as a parameter's name or a waveform's argument, because the source would then have
/// no signal.
bool is_joined_ac(const std::string& head) {
  return head.starts_with("ac") && support::parse_number(head.substr(2));
}

bool is_at_value(const Words& words) {
  const std::string head = head_of(words.peek());
  return !words.at_end() && !words.is_at_assignment() && head != "ac" && !is_joined_ac(head) &&
         head != "dc" && head != "distof1" && head != "distof2" && !is_among(waveforms, head);
}

/// The arguments of a keyword: in brackets directly after the keyword, in brackets after a blank, or without
/// brackets.
std::vector<Text> take_arguments(Text keyword, Words& words) {
  words.take_if("=");
  if (const std::size_t open = keyword.find('{'); open != Text::npos && keyword.ends_with('}'))
    return {keyword.substr(open)};
  std::vector<Text> arguments = bracketed_words(keyword);
  while (is_at_value(words)) {
    const Text word = words.take("a value");
    const std::vector<Text> inside = word.starts_with('(') ? bracketed_words(word) : std::vector<Text>();
    arguments.insert(arguments.end(), inside.begin(), inside.end());
    if (inside.empty()) arguments.push_back(word);
  }
  return arguments;
}

void require_at_most(std::size_t count, std::span<const Text> arguments) {
  if (arguments.size() > count)
    throw Fault(arguments[count], fmt::format("unexpected '{}'", arguments[count]));
}

void set_ac_value(Text keyword, std::span<const Text> arguments, Element& element) {
  if (!element.value.steps.empty()) throw Fault(keyword, fmt::format("{} has two AC values", element.name));
  require_at_most(2, arguments);
  element.value = arguments.empty() ? Expression{keyword, {{Step::Kind::number, 0, 1, keyword}}}
                                    : parse_expression(arguments[0]);
  if (arguments.size() > 1) element.keywords.push_back({"phase", parse_expression(arguments[1])});
}

/// LTspice's flag. Directly after the nodes, DC or AC, the same word is the name of a parameter.
bool has_load_flag(Words words) {
  Text before;
  while (!words.at_end() && !is_keyword(words.peek(), "load")) before = words.take("a word");
  return !words.at_end() && !before.empty() && !is_keyword(before, "dc") && !is_keyword(before, "ac");
}

}  // namespace

void parse_source(Words& words, Element& element) {
  element.kind = letter_of(element) == 'v' ? Kind::voltage_source : Kind::current_source;
  take_nodes(words, 2, element);
  // In LTspice, a current source with R= is a resistor. After a waveform, r= is where the waveform repeats.
  if (element.kind == Kind::current_source && words.is_at_assignment() && is_keyword(words.peek(), "r")) {
    element.kind = Kind::resistor;
    take_keywords(words, {"r"}, {}, element);
    take_named_value("r", element);
    element.is_variable = note_probes(element);
    return;
  }
  if (element.kind == Kind::current_source && has_load_flag(words))
    element.is_variable = !words.remove_flag("load").empty();
  // LTspice writes this for a value that was left empty.
  words.take_if(R"("")");
  if (is_at_value(words)) element.keywords.push_back({"dc", parse_expression(words.take("a DC value"))});
  while (!words.at_end()) {
    const Text word = words.take("a keyword");
    const std::string head = head_of(word);
    const std::vector<Text> arguments = take_arguments(word, words);
    if (head == "ac") {
      set_ac_value(word, arguments, element);
    } else if (head == "tol" && arguments.size() == 1) {
      element.tolerance = arguments[0];
    } else if (is_among(waveforms, head)) {
      element.form = word.substr(0, head.size());
      element.arguments = arguments;
    } else if (head == "dc" ||
               (is_among(keywords, head) && (head == "m" || element.kind == Kind::voltage_source))) {
      require_at_most(1, arguments);
      if (head != "dc" && (arguments.empty() || element.find(head) != nullptr))
        throw Fault(word, fmt::format("'{}' needs one value", word));
      std::erase_if(element.keywords,
                    [&](const Assignment& earlier) { return is_keyword(earlier.name, head); });
      if (!arguments.empty())
        element.keywords.push_back({word.substr(0, head.size()), parse_expression(arguments[0])});
    } else if (!is_among(ignored_keywords, head) || (head == "r" && element.form.empty())) {
      throw Fault(word, fmt::format("'{}' is not supported on {}", word, element.name),
                  is_joined_ac(head) ? "put a blank after AC, or braces around a name" : "");
    }
  }
}

}  // namespace symsens::frontend
