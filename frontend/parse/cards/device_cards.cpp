// The cards of semiconductors, controlled switches and A devices.

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/cards/card_forms.hpp"
#include "frontend/parse/cards/model.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

/// A keyword without a value becomes a keyword with the value 1.
void take_flags(Words& words, Keywords flags, Element& element) {
  for (const std::string_view flag : flags) {
    if (const Text word = words.remove_flag(flag); !word.empty())
      element.keywords.push_back({word, {word, {{Step::Kind::number, 0, 1, word}}}});
  }
}

bool names_model(Text name, const Models& models, const Element& element) {
  return !models.find(name).empty() || (letter_of(element) == 'm' && !models.bins(name).empty());
}

/// Takes the substrate, bulk and thermal nodes, which come before the name of the model.
void take_optional_nodes(Words& words, const Models& models, Element& element) {
  const char letter = letter_of(element);
  const std::size_t most = letter == 'm' ? 4 : letter == 'q' ? 2 : letter == 'd' ? 1 : 0;
  std::vector<Text> ahead;
  for (Words rest = words; ahead.size() <= most && rest.count_positional() > 0;)
    ahead.push_back(rest.take("a node"));
  const auto is_model = [&](Text word) { return names_model(word, models, element); };
  // A transistor's fourth node may have the name of a model.
  const bool has_fourth = letter != 'd' && ahead.size() > 1 && is_model(ahead[1]);
  std::size_t count = has_fourth ? 1 : std::ranges::find_if(ahead, is_model) - ahead.begin();
  // Without a known model, the last word that is neither a number nor a flag is taken for the model.
  if (count == ahead.size() && count > 0) {
    const auto is_argument = [](Text word) {
      return word.starts_with('{') || is_keyword(word, "off") ||
             word.find_first_not_of("0123456789.eE+-") == Text::npos;
    };
    count =
        std::ranges::find_if_not(ahead.rbegin(), ahead.rend() - 1, is_argument).base() - ahead.begin() - 1;
  }
  for (; count > 0; --count) {
    const Text node = words.take("a node");
    const bool is_bracketed = node.starts_with('[') && node.ends_with(']');
    element.nodes.push_back(is_bracketed ? node.substr(1, node.size() - 2) : node);
  }
}

void take_device_model(Words& words, const Models& models, Element& element) {
  const char letter = letter_of(element);
  const Text name = words.take("a model");
  element.references.push_back(name);
  if (letter == 'm' && models.find(name).empty()) element.bins = models.bins(name);
  if (letter == 'd') bind_model(name, models, {"d"}, element);
  if (letter == 'q') bind_model(name, models, {"npn", "pnp", "lpnp"}, element);
  if (letter == 'j') bind_model(name, models, {"njf", "pjf"}, element);
  if (letter == 'm') bind_model(name, models, {"nmos", "pmos", "vdmos"}, element);
}

/// Any of these settings selects LTspice's idealised diode instead of the junction diode.
bool is_idealised_diode(const Model& model) {
  const Keywords own{"ron", "roff", "vfwd", "vrev", "rrev"};
  return model.type == "d" && std::ranges::any_of(model.settings, [&](const ModelSetting& setting) {
           return std::ranges::count(own, support::fold_case(setting.name)) > 0;
         });
}

/// The later value of a repeated keyword is used. Isrc and Isource are other names for Iout.
void take_amplifier_keywords(Words& words, Element& element) {
  const Keywords known{"g",    "ref",     "iout", "isrc", "isource", "isink", "vhigh",
                       "vlow", "epsilon", "rout", "cout", "rclamp",  "m"};
  const Keywords noise{"en", "enk", "in", "ink", "incm", "incmk", "ic"};
  while (!words.at_end()) {
    Element one{.name = element.name};
    take_keyword(words, known, noise, one);
    if (one.keywords.empty()) continue;
    Assignment& given = one.keywords.front();
    if (is_keyword(given.name, "isrc") || is_keyword(given.name, "isource")) given.name = "iout";
    const std::string name = support::fold_case(given.name);
    std::erase_if(element.keywords,
                  [&](const Assignment& earlier) { return is_keyword(earlier.name, name); });
    element.keywords.push_back(std::move(given));
  }
}

}  // namespace

void parse_controlled_switch(Words& words, const Models& models, Element& element) {
  const bool senses_current = letter_of(element) == 'w';
  element.kind = Kind::controlled_switch;
  take_nodes(words, senses_current ? 2 : 4, element);
  if (senses_current) element.references.push_back(words.take("a controlling element"));
  const Text name = words.take("a model");
  if (models.find(name).empty()) {
    throw Fault(name, fmt::format("unknown model '{}'", name),
                senses_current ? "define the model with .model"
                               : "define the model with .model, or write Sname a b on=1,3 for a switch that "
                                 "follows the .clock");
  }
  bind_model(name, models, {senses_current ? "csw" : "sw", senses_current ? "iswitch" : "vswitch"}, element);
  if (is_keyword(words.peek(), "on")) element.form = words.peek();
  take_keywords(words, {"m"}, {}, element);
}

void parse_device(Words& words, const Models& models, Element& element) {
  const char letter = letter_of(element);
  element.kind = Kind::device;
  take_nodes(words, letter == 'd' ? 2 : 3, element);
  take_optional_nodes(words, models, element);
  take_device_model(words, models, element);
  words.remove_flag("noiseless");
  take_flags(words, {"off", "thermal"}, element);
  if (is_idealised_diode(*element.model)) {
    if (element.nodes.size() > 2) throw Fault(element.nodes[2], "an idealised diode has only two nodes");
    element.kind = Kind::idealised_diode;
    return take_keywords(words, {"m"}, {"ic", "temp"}, element);
  }
  if (letter != 'm' && words.count_positional() > 0)
    element.keywords.push_back({"area", parse_expression(words.take("an area"))});
  take_keywords(words, {}, {"ic"}, element);
}

void parse_special_function(Words& words, const Models& models, Element& element) {
  constexpr std::size_t pins = 8;
  if (const std::span<const Text> all = words.positional(); all.size() == 4) {
    const Text model = models.find(all.back());
    const bool has_plain_nodes = Text("[%").find(all[0].front()) == Text::npos;
    if (model.empty() ? has_plain_nodes : parse_model(model, models).type == "potentiometer") {
      element.kind = Kind::potentiometer;
      take_nodes(words, 3, element);
      bind_model(words.take("a model"), models, {"potentiometer"}, element);
      return words.expect_end();
    }
  }
  const bool has_pins = words.count_positional() > pins;
  if (has_pins) take_nodes(words, pins, element);
  if (!has_pins || !words.take_if("ota")) {
    throw Fault(
        has_pins ? words.peek() : element.name,
        fmt::format(
            "{} is not supported: the only supported A devices are LTspice's OTA and XSPICE's potentiometer",
            element.name),
        "replace logic, comparators and XSPICE code models by sources or B sources");
  }
  element.kind = Kind::transconductor;
  take_flags(words, {"linear", "asym"}, element);
  take_amplifier_keywords(words, element);
}

}  // namespace symsens::frontend
