// The cards of controlled sources: plain gains, polynomials, tables and expressions.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "frontend/parse/cards/card_forms.hpp"
#include "support/diagnostic.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

bool senses_currents(const Element& element) {
  return letter_of(element) == 'f' || letter_of(element) == 'h';
}

void take_gain_keywords(Words& words, Element& element) {
  const Keywords ignored{"ic", "window", "nfft", "mtol"};
  if (element.response) return take_keywords(words, {"delay", "m"}, ignored, element);
  if (element.kind == Kind::vccs)
    return take_keywords(words, {"laplace", "m", "dir", "vto"}, ignored, element);
  take_keywords(words, {"laplace", "m"}, ignored, element);
}

/// LTspice has two controlling nodes, and then table=(points) or FREQ=(rows). The '=' may be left out.
bool starts_nodes_and_table(Words words) {
  if (words.count_positional() < 2) return false;
  words.take("a node");
  words.take("a node");
  const std::string head = head_of(words.peek());
  if (head != "table" && head != "freq") return false;
  if (words.is_at_assignment() || words.count_positional() > 1) return true;
  // With an odd number of arguments, table(...) is the function, and gives a gain.
  return words.peek().size() > head.size() &&
         (head == "freq" || bracketed_words(words.peek()).size() % 2 == 0);
}

void parse_nodes_and_table(Words& words, Element& element) {
  take_nodes(words, 4, element);
  const std::string head = head_of(words.peek());
  words.cut_next(head.size());
  const Text keyword = words.take("table");
  words.take_if("=");
  if (head == "freq") {
    take_frequency_table(words, keyword, element);
  } else {
    element.kind = Kind::polynomial;
    element.form = keyword;
    take_points(words, keyword, element);
  }
  take_gain_keywords(words, element);
}

/// HSPICE has a keyword before the controlling nodes. OPAMP makes the card as long as a plain one.
bool parse_hspice_form(Words& words, const Models& models, Element& element) {
  const Text keyword = words.peek();
  if (letter_of(element) == 'e' && is_keyword(keyword, "opamp") && words.count_positional() == 3 &&
      !models.is_node(keyword)) {
    words.take("OPAMP");
    element.kind = Kind::nullor;
    take_nodes(words, 4, element);
    words.expect_end();
    return true;
  }
  if (!is_keyword(keyword, "freq") || words.count_positional() < 6 ||
      Text("({").find(words.positional()[1].front()) != Text::npos ||
      !bracketed_words(words.positional()[1]).empty())
    return false;
  words.take("FREQ");
  take_nodes(words, 4, element);
  take_frequency_table(words, keyword, element);
  take_gain_keywords(words, element);
  return true;
}

/// Filter designs, and the other keywords that HSPICE has before the controlling nodes.
void reject_other_forms(const Words& words) {
  const std::string head = head_of(words.peek());
  const Keywords forms{"chebyshev", "delay", "laplace", "pole", "pwl", "transformer", "vccap", "vcr"};
  if (std::ranges::count(forms, head) == 0) return;
  throw Fault(words.peek(), fmt::format("this form of '{}' source is not supported", head),
              "write the gain with Laplace=, or the output with VALUE=");
}

/// The controls, and then one gain or a polynomial's coefficients.
void parse_polynomial(Words& words, std::size_t controls, bool is_declared, Element& element) {
  const std::vector<Text> flat = take_flat_words(words);
  const std::size_t count = senses_currents(element) ? controls : 2 * controls;
  if (flat.size() < count + (is_declared ? 1 : 0)) {
    throw Fault(flat.empty() ? element.name : flat.back(),
                fmt::format("{} is missing a {}", element.name,
                            flat.size() >= count       ? "coefficient"
                            : senses_currents(element) ? "controlling element"
                                                       : "controlling node"));
  }
  std::vector<Text>& names = senses_currents(element) ? element.references : element.nodes;
  names.insert(names.end(), flat.begin(), flat.begin() + static_cast<std::ptrdiff_t>(count));
  const std::span<const Text> coefficients = std::span(flat).subspan(count);
  if (!is_declared && coefficients.size() > 1)
    throw Fault(coefficients[1], fmt::format("unexpected '{}'", coefficients[1]),
                "write POLY(1) before the controls of a polynomial");
  // With one control, a single coefficient is the gain.
  const bool is_gain = controls == 1 && coefficients.size() <= 1;
  if (!is_gain) element.kind = Kind::polynomial;
  take_gain_keywords(words, element);
  if (is_gain) {
    if (!coefficients.empty()) element.value = parse_expression(coefficients[0]);
    if (element.find("dir") != nullptr) element.kind = Kind::square_law;
    if (const Assignment* threshold = element.find("vto");
        threshold != nullptr && element.kind != Kind::square_law)
      throw Fault(threshold->name, "'Vto=' is supported only together with dir=1 or dir=-1");
    return take_named_value("laplace", element);
  }
  element.arguments.assign(coefficients.begin(), coefficients.end());
}

std::size_t take_dimension(Words& words) {
  constexpr double most = 1000;
  if (const std::size_t close = words.peek().find(')'); close != Text::npos) words.cut_next(close + 1);
  const Text keyword = words.take("POLY");
  const Text group = keyword.ends_with(')') ? keyword : words.take("the number of controls");
  const std::vector<Text> inside = bracketed_words(group);
  const std::optional<double> count = support::parse_number(inside.size() == 1 ? inside[0] : group);
  if (!count || *count < 1 || *count > most || *count != std::floor(*count))
    throw Fault(group, "expected the number of controls, as in POLY(2)");
  return static_cast<std::size_t>(*count);
}

/// The operand of a keyword. There need not be a blank between the keyword and the operand.
Text take_operand(Words& words) {
  const Text keyword = words.take("a keyword");
  if (const std::size_t open = keyword.find_first_of("({"); open != Text::npos) return keyword.substr(open);
  words.take_if("=");
  return words.take("an expression");
}

/// VALUE {x}, TABLE {x} = points, FREQ {x} = rows, or LAPLACE {x} = {gain}.
void parse_pspice_form(Words& words, const std::string& form, Element& element) {
  const Text keyword = words.peek().substr(0, form.size());
  element.value = parse_expression(take_operand(words));
  element.kind = Kind::behaviour;
  note_probes(element);
  words.take_if("=");
  if (form == "laplace")
    element.keywords.push_back({keyword, parse_expression(words.take("a function of s"))});
  if (form == "table") take_points(words, keyword, element);
  if (form == "freq") take_frequency_table(words, keyword, element);
  take_gain_keywords(words, element);
}

/// V=x, I=x, VALUE=x, and the like.
void parse_named_expression(Words& words, Element& element) {
  if (letter_of(element) == 'b') {
    while (!words.at_end()) {
      if (const Text keyword = words.peek(); words.is_at_assignment() && words.take_if("freq")) {
        take_frequency_table(words, keyword, element);
        continue;
      }
      take_keyword(words, {"v", "i", "r", "laplace", "m", "rpar", "cpar", element.response ? "delay" : "m"},
                   {"ic", "tripdv", "tripdt", "window", "nfft", "mtol"}, element);
    }
    if (element.response && element.find("r") != nullptr)
      throw Fault(element.response->keyword, "a FREQ table needs V= or I=");
    element.drives_current = element.find("i") != nullptr;
    for (const std::string_view name : {"rpar", "cpar", "laplace"}) {
      const Assignment* given = element.find(name);
      const bool fits = element.drives_current || (name == "laplace" && element.find("r") == nullptr);
      if (given != nullptr && !fits)
        throw Fault(given->name, fmt::format("'{}=' is not supported on {}", given->name, element.name));
    }
  } else {
    take_keywords(words, {"value", element.drives_current ? "cur" : "vol", "laplace", "m"}, {}, element);
  }
  for (const std::string_view name : {"v", "i", "r", "value", "vol", "cur"}) take_named_value(name, element);
  if (element.value.steps.empty())
    throw Fault(element.name, fmt::format("{} has no expression", element.name));
  element.kind = element.find("r") != nullptr ? Kind::resistor : Kind::behaviour;
  element.is_variable = note_probes(element);
}

/// A node or an element may be called "value" or "poly" too, but then the card has the plain form's length
/// and no group comes next.
bool starts_plain_card(Words words, const Element& element) {
  const bool has_plain_length = words.count_positional() == (senses_currents(element) ? 2 : 3);
  return has_plain_length && is_identifier(words.take("a node")) &&
         Text("({").find(words.peek().front()) == Text::npos;
}

}  // namespace

void parse_controlled(Words& words, const Models& models, Element& element) {
  const char letter = letter_of(element);
  element.kind = letter == 'e'   ? Kind::vcvs
                 : letter == 'f' ? Kind::cccs
                 : letter == 'g' ? Kind::vccs
                                 : Kind::ccvs;
  element.drives_current = letter == 'f' || letter == 'g';
  take_nodes(words, 2, element);
  const std::string head = head_of(words.peek());
  const bool is_plain = starts_plain_card(words, element);
  if (letter == 'b' || (words.is_at_assignment() && head != "laplace" && head != "table"))
    return parse_named_expression(words, element);
  if (!is_plain && head == "poly") {
    const std::size_t controls = take_dimension(words);
    return parse_polynomial(words, controls, true, element);
  }
  if (!senses_currents(element) && parse_hspice_form(words, models, element)) return;
  if (!senses_currents(element) && starts_nodes_and_table(words))
    return parse_nodes_and_table(words, element);
  if (!is_plain && !words.is_at_assignment() &&
      (head == "value" || head == "table" || head == "freq" ||
       (head == "laplace" && words.count_positional() < 4)))
    return parse_pspice_form(words, head, element);
  if (!is_plain && (head == "chebyshev" || words.count_positional() > 3)) reject_other_forms(words);
  if (letter == 'g' && words.count_positional() <= 1 && bracketed_words(words.peek()).size() != 2) {
    element.kind = Kind::conductance;
    if (words.count_positional() > 0) element.value = parse_expression(words.take("a value"));
    take_gain_keywords(words, element);
    return take_named_value("laplace", element);
  }
  // HSPICE allows the kind's name here.
  if (!is_plain && words.count_positional() > 2 &&
      (head == "vcvs" || head == "vccs" || head == "cccs" || head == "ccvs"))
    words.take("a kind");
  parse_polynomial(words, 1, false, element);
}

}  // namespace symsens::frontend
