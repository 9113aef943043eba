#include "frontend/parse/cards/grammar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/spirit/home/x3.hpp>

#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

namespace x3 = boost::spirit::x3;
using Iterator = const char*;

// ---- Characters and tokens ----

/// Spirit's own classes depend on the locale, and assert on bytes beyond ASCII.
template <bool (*Accepts)(char)>
struct CharacterClass : x3::char_parser<CharacterClass<Accepts>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <class Context>
  bool test(char c, const Context& /*context*/) const {
    return Accepts(c);
  }
};

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_initial(char c) { return is_letter(c) || c == '_'; }
constexpr bool is_beyond_ascii(char c) { return static_cast<unsigned char>(c) > 0x7F; }
constexpr bool is_separator(char c) { return is_blank(c) || c == ','; }
constexpr bool is_plain(char c) { return !is_separator(c) && c != '='; }

constexpr CharacterClass<is_blank> blank;
constexpr CharacterClass<is_digit> digit;
constexpr CharacterClass<is_initial> initial;
constexpr CharacterClass<is_beyond_ascii> beyond_ascii;
constexpr CharacterClass<is_separator> separator;
constexpr CharacterClass<is_plain> plain;

template <class Context>
Text matched(const Context& context) {
  return {x3::_attr(context).begin(), x3::_attr(context).end()};
}

template <class Parser>
bool matches(Text text, const Parser& parser) {
  Iterator first = text.data();
  return x3::parse(first, first + text.size(), parser >> x3::eoi);
}

constexpr auto identifier = initial >> *(initial | digit);
constexpr auto sign = x3::lit('+') | '-';
constexpr auto mantissa = (+digit >> -('.' >> *digit)) | ('.' >> +digit);
constexpr auto exponent_mark = x3::lit('e') | 'E';

// ---- Words ----

/// Text in brackets or quotes. The parser counts brackets instead of recursing, so any depth is safe.
struct Group : x3::parser<Group> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <class... Unused>
  bool parse(Iterator& first, Iterator last, const Unused&... /*unused*/) const {
    if (first == last) return false;
    const char open = *first;
    const char close = open == '(' ? ')' : open == '{' ? '}' : open;
    if (open != '(' && open != '{' && open != '\'' && open != '"') return false;
    std::size_t depth = 1;
    for (Iterator at = first + 1; at != last; ++at) {
      if (*at == close && --depth == 0) {
        first = at + 1;
        return true;
      }
      if (*at == open) ++depth;
    }
    throw Fault({first, 1}, fmt::format("this {} is never closed", open),
                fmt::format("add the missing {}", close));
  }
};

// ---- Expressions ----

/// What the semantic actions write to.
struct Postfix {
  Text whole;
  std::vector<Step> steps;
  /// Operators and calls whose operands are still being read.
  std::vector<Step> pending;
  std::size_t depth = 0;

  void number(Text text) {
    // The meaning of "1x" depends on the dialect, and is decided when the number is used.
    const Text suffix = support::suffix_of(text);
    const bool has_x =
        (suffix.starts_with('x') || suffix.starts_with('X')) && std::ranges::all_of(suffix, is_letter);
    const std::optional<double> value =
        support::parse_number(has_x ? text.substr(0, text.size() - suffix.size()) : text);
    if (!value) {
      throw Fault(text, fmt::format("'{}' is not a valid number", text),
                  "write numbers like 4.7k, 100n, 1meg or 2.5e-3, within the range of a double");
    }
    steps.push_back({Step::Kind::number, 0, *value, text});
  }

  void descend() {
    if (++depth > limits::nesting) {
      throw Fault(whole, fmt::format("this expression is nested more than {} deep", limits::nesting),
                  "split the expression into several .param definitions");
    }
  }
};

template <class Context>
Postfix& postfix(const Context& context) {
  return x3::get<Postfix>(context);
}

constexpr auto push_number = [](const auto& context) { postfix(context).number(matched(context)); };
constexpr auto push_name = [](const auto& context) {
  postfix(context).steps.push_back({Step::Kind::name, 0, 0, matched(context)});
};
constexpr auto push_probe = [](const auto& context) {
  postfix(context).steps.push_back({Step::Kind::probe, 0, 0, matched(context)});
};
template <std::uint32_t Arguments>
constexpr auto open_call = [](const auto& context) {
  postfix(context).pending.push_back({Step::Kind::call, Arguments, 0, matched(context)});
};
constexpr auto count_argument = [](const auto& context) { ++postfix(context).pending.back().arguments; };
constexpr auto close_call = [](const auto& context) {
  Postfix& state = postfix(context);
  state.steps.push_back(state.pending.back());
  state.pending.pop_back();
};
constexpr auto descend = [](const auto& context) { postfix(context).descend(); };
constexpr auto ascend = [](const auto& context) { --postfix(context).depth; };

/// An operator's sign, and what must follow it.
template <std::uint32_t Arguments = 2, class Sign, class Rest>
constexpr auto operation(const Sign& symbol, const Rest& rest) {
  return x3::raw[symbol][open_call<Arguments>] >> x3::omit[x3::expect[rest]][close_call];
}

template <class Parser>
constexpr auto nested(const Parser& parser) {
  return x3::eps[descend] >> x3::omit[parser][ascend];
}

constexpr x3::rule<class Choice> choice = "a value";
constexpr x3::rule<class Disjunction> disjunction = "a value";
constexpr x3::rule<class Conjunction> conjunction = "a value";
constexpr x3::rule<class Comparison> comparison = "a value";
constexpr x3::rule<class Sum> sum = "a value";
constexpr x3::rule<class Product> product = "a value";
constexpr x3::rule<class Signed> signed_power = "a value";
constexpr x3::rule<class Primary> primary = "a value";

// A number includes all adjacent letters, digits and points, so that a message quotes all of "1.2.3k".
constexpr auto number = x3::raw[x3::lexeme[mantissa >> -(exponent_mark >> sign >> digit) >>
                                           *(initial | digit | '.' | beyond_ascii)]];
constexpr auto whole_name = x3::raw[x3::lexeme[identifier]];
constexpr auto probe =
    x3::raw[x3::lexeme[(x3::lit('V') | 'v' | 'I' | 'i') >> *blank >> &x3::lit('(') >> Group()]];
constexpr auto call =
    &(whole_name >> '(') >> whole_name[open_call<0>] >> '(' >>
    (&x3::lit(')') | x3::expect[choice][count_argument] % ',') >> x3::expect[')'][close_call];

constexpr auto bracketed(char open, char close) {
  return x3::lit(open) >> x3::expect[choice] >> x3::expect[close];
}

const auto choice_def = disjunction >>
                        -operation<3>(x3::lit('?'),
                                      nested(x3::expect[choice] >> x3::expect[':'] >> x3::expect[choice]));
const auto disjunction_def = conjunction >> *operation(x3::lit("||") | '|', conjunction);
const auto conjunction_def = comparison >> *operation(x3::lit("&&") | '&', comparison);
const auto comparison_def = sum >> -operation(x3::lit("<=") | ">=" | "==" | "!=" | '<' | '>', sum);
const auto sum_def = product >> *operation(sign, product);
const auto product_def = signed_power >> *operation(x3::lit('*') | '/', signed_power);
const auto signed_power_def = nested(operation<1>(sign | '!', signed_power) |
                                     (primary >> -operation(x3::lit("**") | '^', signed_power)));
const auto primary_def = number[push_number] | probe[push_probe] | call | whole_name[push_name] |
                         bracketed('(', ')') | bracketed('{', '}') | bracketed('\'', '\'');

BOOST_SPIRIT_DEFINE(choice, disjunction, conjunction, comparison, sum, product, signed_power, primary)

[[noreturn]] void reject(Text text, Iterator at, std::string_view expected) {
  const Text rest = trim({at, text.data() + text.size()});
  throw Fault(rest.empty() ? text : rest.substr(0, 1), fmt::format("expected {} in '{}'", expected, text));
}

}  // namespace

std::vector<Text> split_words(Text card) {
  std::vector<Text> words;
  const auto keep = [&](const auto& context) { words.push_back(matched(context)); };
  const auto word = +(Group() | "==" | "<=" | ">=" | "!=" | plain) | '=';
  matches(card, *(separator | x3::raw[word][keep]));
  return words;
}

Expression parse_expression(Text text) {
  Postfix state{text};
  Iterator first = text.data();
  const Iterator last = first + text.size();
  try {
    x3::phrase_parse(first, last, x3::with<Postfix>(state)[x3::expect[choice]], blank);
  } catch (const x3::expectation_failure<Iterator>& failure) {
    reject(text, failure.where(), failure.which());
  }
  if (first != last) reject(text, first, "an operator");
  return {text, std::move(state.steps)};
}

bool is_identifier(Text text) { return matches(text, identifier); }

}  // namespace symsens::frontend
