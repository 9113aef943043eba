#include "frontend/schematic/part_card.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/schematic/names.hpp"
#include "frontend/source/cards.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend::schematic {
namespace {

using Attribute = std::optional<Text> Attributes::*;

/// Whether the text starts with a name or a value, and not with name=value.
bool is_positional(Text text) {
  const Text word = first_word(text);
  return !word.empty() && word.find('=') == Text::npos && !after_first_word(text).starts_with('=') &&
         !support::fold_case(word).starts_with("params:");
}

/// The attributes of a part, with the defaults of its symbol.
class Merged {
 public:
  Merged(const Part& part, const Symbol& symbol) : part_(&part), symbol_(&symbol) {}

  Field operator[](Attribute attribute) const {
    if (const std::optional<Text>& own = part_->attributes.*attribute) return {*own, *own};
    return {(symbol_->defaults.*attribute).value_or(Text()), part_->line};
  }

  /// A library is searched for beside the file that names it, so the origin may be the symbol's file.
  Field library(Attribute attribute) const {
    const Field field = (*this)[attribute];
    return symbol_->file != nullptr ? Field{field.text, field.text} : field;
  }

  /// Model names such as "level.2" and "nch.1" also have a dot, but no other name of a model follows them.
  bool has_file_as_model() const {
    const Text model = (*this)[&Attributes::spice_model].text;
    return model.find_first_of("./\\") != Text::npos && is_positional(model) &&
           !support::parse_number(model) && !support::fold_case(model).starts_with("level.") &&
           (is_positional((*this)[&Attributes::value].text) ||
            is_positional((*this)[&Attributes::value2].text));
  }

 private:
  const Part* part_;
  const Symbol* symbol_;
};

void collect_fields(const Merged& attributes, PartCard& card) {
  const auto add = [](std::vector<Field>& list, const Field& field) {
    if (!field.text.empty()) list.push_back(field);
  };
  const bool has_file = attributes.has_file_as_model();
  add(card.libraries, attributes.library(&Attributes::model_file));
  if (has_file) add(card.libraries, attributes.library(&Attributes::spice_model));
  if (!has_file) add(card.fields, attributes[&Attributes::spice_model]);
  // With a file as the model, Value is only the text that LTspice displays.
  if (!has_file || attributes[&Attributes::value2].text.empty())
    add(card.fields, attributes[&Attributes::value]);
  for (const Attribute each : {&Attributes::value2, &Attributes::spice_line, &Attributes::spice_line2})
    add(card.fields, attributes[each]);
}

/// An attribute must not start another card, or hide the next attribute unnoticed.
void check_fields(std::span<const Field> fields, Report& report) {
  for (const Field& field : fields) {
    const bool may_have_path = support::fold_case(field.text).find("file") != Text::npos;
    if (field.text.find(R"(\n)") != Text::npos && !may_have_path) {
      throw Fault(field.origin, "an attribute must not contain a line break",
                  R"(remove the \n, and put any further card into a SPICE directive)");
    }
    if (field.text.find(';') != Text::npos && &field != &fields.back()) {
      report.warn(report.locate(field.origin),
                  fmt::format("the ; starts a comment, so '{}' is ignored too", fields.back().text),
                  "remove the comment from this attribute");
    }
  }
}

PartCard::Kind kind_of(const PartCard& card) {
  if (card.letter == 'j' && card.symbol->pins.size() == 2 && card.fields.empty())
    return PartCard::Kind::jumper;
  const bool has_model = !card.fields.empty() && is_positional(card.fields.front().text);
  return card.letter == 'x' && !has_model && card.symbol->file != nullptr ? PartCard::Kind::block
                                                                          : PartCard::Kind::element;
}

std::string name_of(const Part& part, char letter, Report& report) {
  const Text written = part.attributes.inst_name.value_or(Text());
  if (written.empty()) throw Fault(part.line, "this part has no name", "give it the attribute InstName");
  refuse_bus(written);
  std::string name = element_name(letter, written);
  if (!name.ends_with(written))
    report.note(report.locate(written), fmt::format("in the netlist, this part is named '{}'", name));
  return name;
}

}  // namespace

PartCard card_of(const Part& part, const Symbol& symbol, Report& report) {
  const Merged attributes(part, symbol);
  const Field prefix = attributes[&Attributes::prefix];
  const Text initial = prefix.text.empty() ? "X" : prefix.text.substr(0, 1);
  PartCard card{.part = &part, .symbol = &symbol, .letter = support::fold_case(initial).front()};
  if (card.letter < 'a' || card.letter > 'z')
    throw Fault(prefix.origin, fmt::format("a part with the prefix '{}' is not supported", prefix.text));
  collect_fields(attributes, card);
  check_fields(card.fields, report);
  card.kind = kind_of(card);
  if (card.kind != PartCard::Kind::jumper) card.name = name_of(part, initial.front(), report);
  return card;
}

}  // namespace symsens::frontend::schematic
