#include "frontend/schematic/symbol.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/parse/cards/words.hpp"
#include "frontend/source/limits.hpp"

namespace symsens::frontend::schematic {
namespace {

struct AttributeName {
  std::string_view name;
  std::optional<Text> Attributes::* member;
};

constexpr auto attribute_names = std::to_array<AttributeName>({{"instname", &Attributes::inst_name},
                                                               {"prefix", &Attributes::prefix},
                                                               {"spicemodel", &Attributes::spice_model},
                                                               {"value", &Attributes::value},
                                                               {"value2", &Attributes::value2},
                                                               {"spiceline", &Attributes::spice_line},
                                                               {"spiceline2", &Attributes::spice_line2},
                                                               {"modelfile", &Attributes::model_file}});

class SymbolReader {
 public:
  explicit SymbolReader(const File& file) : symbol_{&file} {}

  void read(Fields& fields) {
    if (fields.is({"symattr"})) return symbol_.defaults.read(fields);
    if (fields.is({"pin"})) return pins_.push_back({{fields.take_point()}, fields.line()});
    if (fields.is({"pinattr"})) return read_pin_attribute(fields);
    if (!fields.is({"symboltype", "text"})) fields.reject_keyword("symbol");
  }

  Symbol finish(Report& report) && {
    std::ranges::stable_sort(pins_, {}, [](const WrittenPin& each) { return each.pin.order; });
    for (const auto& [pin, line] : pins_) {
      if (pin.order > symbol_.node_count()) {
        symbol_.pins.push_back(pin);
      } else {
        report.error({line,
                      pin.order == 0 ? "this pin has no SpiceOrder"
                                     : fmt::format("two pins have the SpiceOrder {}", pin.order),
                      "give each pin its own netlist order in LTspice's symbol editor"});
      }
    }
    return std::move(symbol_);
  }

 private:
  struct WrittenPin {
    Pin pin;
    Text line;
  };

  void read_pin_attribute(Fields& fields) {
    if (pins_.empty()) throw Fault(fields.line(), "there is no PIN line before this attribute");
    Pin& pin = pins_.back().pin;
    const Text name = fields.take("the name of an attribute");
    if (is_keyword(name, "pinname")) pin.name = require_short(fields.rest());
    if (!is_keyword(name, "spiceorder")) return;
    const std::int64_t order = fields.take_integer("the order");
    if (order < 1 || std::cmp_greater(order, limits::symbol_pins))
      throw Fault(fields.line(), fmt::format("a SpiceOrder must be from 1 to {}", limits::symbol_pins));
    pin.order = static_cast<std::size_t>(order);
  }

  Symbol symbol_;
  std::vector<WrittenPin> pins_;
};

}  // namespace

void Attributes::read(Fields& fields) {
  const std::string name = support::fold_case(fields.take("the name of an attribute"));
  const auto* known = std::ranges::find(attribute_names, name, &AttributeName::name);
  if (known != attribute_names.end())
    this->*known->member = fields.rest() == R"("")" ? Text() : fields.rest();
}

std::size_t Attributes::size() const {
  std::size_t total = 0;
  for (const AttributeName& each : attribute_names) total += (this->*each.member).value_or(Text()).size();
  return total;
}

Symbol read_symbol(const File& file, Report& report) {
  if (file.format != Format::symbol) {
    throw Fault(start_of(file), "this file is not an LTspice symbol",
                "a symbol starts with the lines 'Version 4' and 'SymbolType'");
  }
  SymbolReader reader(file);
  read_lines(file, report, [&](Fields& fields) { reader.read(fields); });
  return std::move(reader).finish(report);
}

}  // namespace symsens::frontend::schematic
