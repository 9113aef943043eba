#include "frontend/parse/cards/element.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "frontend/parse/cards/card_forms.hpp"
#include "support/diagnostic.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

struct BuiltIn {
  std::string_view name;
  Kind kind;
  std::size_t nodes;
  /// Each with a blank on either side.
  std::string_view keywords;
};

/// The keywords after the first four are limits, offsets and noise, which do not affect the small-signal
/// response.
constexpr std::string_view universal_keywords =
    " avol gbw rin phimargin slew ilimit rail vos en enk in ink incm incmk ";

constexpr auto built_ins = std::to_array<BuiltIn>({
    {"nullator", Kind::nullator, 2},
    {"norator", Kind::norator, 2},
    {"vmirror", Kind::voltage_mirror, 2},
    {"cmirror", Kind::current_mirror, 2},
    {"opamp", Kind::opamp, 3, " aol gbw "},
    {"gyrator", Kind::gyrator, 4, " r "},
    {"transformer", Kind::transformer, 4, " n "},
    {"level1", Kind::universal_opamp, 5, universal_keywords},
    {"level2", Kind::universal_opamp, 5, universal_keywords},
    {"level3a", Kind::universal_opamp, 5, universal_keywords},
    {"level3b", Kind::universal_opamp, 5, universal_keywords},
});

std::string_view usage_of(char letter) {
  switch (letter) {
    case 'r': return "Rname a b ohms";
    case 'c': return "Cname a b farads";
    case 'l': return "Lname a b henries";
    case 'k': return "Kname L1 L2 coefficient";
    case 'g': return "Gname a b siemens, or Gname out+ out- in+ in- siemens";
    case 'e': return "Ename out+ out- in+ in- gain";
    case 'f': return "Fname out+ out- Vcontrol gain";
    case 'h': return "Hname out+ out- Vcontrol ohms";
    case 'b': return "Bname a b V=expression, or I=expression";
    case 'n': return "Nname out+ out- in+ in-";
    case 't': return "Tname a+ a- b+ b- Z0=ohms TD=seconds";
    case 'o': return "Oname a+ a- b+ b- model";
    case 'u': return "Uname a b common model L=metres [N=lumps]";
    case 's':
      return "Sname a b in+ in- model, or Sname a b on=1,3 for a switch that is closed in phases 1 and 3";
    case 'w': return "Wname a b Vcontrol model";
    case 'a': return "Aname in- in+ mul+ mul- common common out common OTA G=siemens [name=value...]";
    case 'v':
    case 'i': return "name plus minus [DC value] [AC magnitude [degrees]]";
    case 'x': return "Xname nodes... subcircuit [name=value...]";
    default: return "name nodes... model [area] [name=value...]";
  }
}

void parse_switch(Words& words, Element& element) {
  constexpr double max_phases = 1000;
  element.kind = Kind::ideal_switch;
  take_nodes(words, 2, element);
  if (!words.take_if("on") || !words.take_if("=")) {
    throw Fault(element.name,
                fmt::format("{} needs either controlling nodes and a model, or clock phases after on=",
                            element.name));
  }
  do {
    const Text word = words.take("a phase");
    const std::optional<double> phase = support::parse_number(word);
    if (!phase || *phase < 1 || *phase > max_phases || *phase != std::floor(*phase)) {
      throw Fault(word, fmt::format("expected the number of a phase, not '{}'", word));
    }
    element.phases.push_back(static_cast<std::uint32_t>(*phase) - 1);
  } while (!words.at_end());
}

void parse_nullor(Words& words, Element& element) {
  element.kind = Kind::nullor;
  take_nodes(words, 4, element);
  words.expect_end();
}

void parse_instance(Words& words, Element& element) {
  take_nodes(words, std::max<std::size_t>(words.count_positional(), 1) - 1, element);
  element.references.push_back(words.take("nodes and a subcircuit's name"));
  words.take_if("params:");
  element.keywords = words.take_assignments();
  std::set<std::string> seen;
  for (const Assignment& keyword : element.keywords) {
    if (!seen.insert(support::fold_case(keyword.name)).second) {
      throw Fault(keyword.name, fmt::format("'{}' is given twice", keyword.name));
    }
  }
}

void parse_by_letter(Words& words, const Models& models, Element& element) {
  const auto is = [letter = letter_of(element)](Text letters) { return letters.find(letter) != Text::npos; };
  if (is("rcl")) return parse_passive(words, models, element);
  if (is("k")) return parse_coupling(words, models, element);
  if (is("vi")) return parse_source(words, element);
  if (is("befgh")) return parse_controlled(words, models, element);
  if (is("dqjm")) return parse_device(words, models, element);
  if (is("n")) return parse_nullor(words, element);
  if (is("s") && words.count_positional() > 4) return parse_controlled_switch(words, models, element);
  if (is("w")) return parse_controlled_switch(words, models, element);
  if (is("a")) return parse_special_function(words, models, element);
  if (is("s")) return parse_switch(words, element);
  if (is("tou")) return parse_line(words, models, element);
  if (is("x")) return parse_instance(words, element);
  throw Fault(element.name, fmt::format("'{}' is not a supported element", element.name),
              "an element's name starts with one of A to O, or Q to X, and a comment with *");
}

}  // namespace

const Assignment* Element::find(std::string_view keyword) const {
  const auto found =
      std::ranges::find_if(keywords, [&](const Assignment& a) { return is_keyword(a.name, keyword); });
  return found == keywords.end() ? nullptr : &*found;
}

Element parse_element(Words& words, const Models& models) {
  Element element{.name = words.take("an element")};
  try {
    words.open_brackets();
    parse_by_letter(words, models, element);
  } catch (Fault& fault) {
    if (fault.remedy.empty()) fault.remedy = fmt::format("the form is {}", usage_of(letter_of(element)));
    throw;
  }
  return element;
}

bool bind_built_in(Element& element) {
  // LTspice has spelt its universal amplifiers both level.2 and level2.
  std::string name = support::fold_case(element.references[0]);
  if (name.starts_with("level.")) std::erase(name, '.');
  const auto* found = std::ranges::find(built_ins, name, &BuiltIn::name);
  if (found == built_ins.end()) return false;
  element.kind = found->kind;
  require_ports(element, found->nodes);
  for (const Assignment& keyword : element.keywords) {
    if (found->keywords.find(" " + support::fold_case(keyword.name) + " ") == Text::npos) {
      throw Fault(keyword.name, fmt::format("'{}=' is not supported on {}", keyword.name, element.name));
    }
  }
  return true;
}

std::vector<std::string> built_in_names() {
  std::vector<std::string> names;
  names.reserve(built_ins.size());
  for (const BuiltIn& built_in : built_ins) names.emplace_back(built_in.name);
  return names;
}

void require_ports(const Element& element, std::size_t count) {
  if (element.nodes.size() == count) return;
  throw Fault(element.name, fmt::format("'{}' has {} ports, but {} connects {}", element.references[0], count,
                                        element.name, element.nodes.size()));
}

}  // namespace symsens::frontend
