#include "frontend/directives/conditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/parse/dialect_signs.hpp"
#include "frontend/parse/options_card.hpp"
#include "frontend/source/cards.hpp"

namespace symsens::frontend {
namespace {

constexpr double absolute_zero = -273.15;

double checked_temperature(double celsius, Text word) {
  if (celsius <= absolute_zero)
    throw Fault(word, "this temperature is not above absolute zero",
                "give the temperature in degrees Celsius");
  return celsius;
}

class ConditionReader {
 public:
  ConditionReader(Parameters& parameters, ir::LargeSignal& large_signal, Report& report)
      : parameters_(&parameters), large_signal_(&large_signal), report_(&report) {}

  void read_temp(Text card) {
    Words words(card);
    words.take(".temp");
    words.take_if("=");
    set_temperature(words.take("a temperature"));
    if (!words.at_end()) report_->warn(report_->locate(words.peek()), "only the first temperature is used");
  }

  void read_options(Text card) {
    for (const auto& [name, value] : options_of(card)) {
      if (name == "temp") {
        set_temperature(value);
      } else if (name == "tnom") {
        large_signal_->nominal_celsius = checked_temperature(parameters_->number(value), value);
      } else if (is_honoured_option(name)) {
        const Text key = name;
        std::erase_if(large_signal_->options,
                      [&](const ir::Setting& earlier) { return earlier.name == key; });
        large_signal_->options.push_back({name, {parameters_->number(value)}});
      }
    }
  }

 private:
  void set_temperature(Text word) {
    const Value celsius = parameters_->evaluate_setting("temp", parse_expression(word));
    checked_temperature(*celsius.nominal, word);
    if (has_temperature_ && celsius.nominal != large_signal_->celsius.nominal)
      report_->warn(report_->locate(word), "the temperature is given again, and this later value is used");
    has_temperature_ = true;
    large_signal_->celsius = parameters_->amount_of(celsius);
  }

  Parameters* parameters_;
  ir::LargeSignal* large_signal_;
  Report* report_;
  bool has_temperature_ = false;
};

/// Calls `use` with the quantity, the value and the word of each pair such as V(a)=1. A fault only causes a
/// warning.
template <class Use>
void read_pairs(Text card, Parameters& parameters, Names& names, Report& report, const Use& use) try {
  std::vector<Text> words = split_words(after_first_word(card));
  std::erase(words, "=");
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
    const ir::Quantity quantity = names.output(words[i]).quantity;
    use(quantity,
        parameters.evaluate_setting(support::fold_case(first_word(card).substr(1)),
                                    parse_expression(words[i + 1])),
        words[i]);
  }
} catch (const Fault& fault) {
  report.warn(
      report.locate(fault.where),
      fmt::format("the rest of this {} is skipped: {}", support::fold_case(first_word(card)), fault.what()),
      fault.remedy);
}

}  // namespace

void read_conditions(const Deck& deck, std::optional<double> stepped, Parameters& parameters,
                     ir::LargeSignal& large_signal, Report& report) {
  large_signal.celsius = {stepped.value_or(large_signal.celsius.nominal)};
  ConditionReader reader(parameters, large_signal, report);
  for (const Text card : deck.conditions) {
    report.attempt(
        [&] { is_keyword(first_word(card), ".temp") ? reader.read_temp(card) : reader.read_options(card); });
  }
  parameters.fix_temperature(parameters.value_of(large_signal.celsius));
}

void read_guesses(const Deck& deck, Parameters& parameters, Names& names, ir::LargeSignal& large_signal,
                  Report& report) {
  if (large_signal.is_linear()) return;
  for (const Text card : deck.guesses) {
    read_pairs(card, parameters, names, report,
               [&](const ir::Quantity& quantity, const Value& volts, Text word) {
                 if (quantity.kind != ir::Quantity::Kind::voltage || quantity.minus != ir::ground)
                   throw Fault(word, "expected V(node)");
                 large_signal.guesses.emplace_back(quantity.plus, *volts.nominal);
               });
  }
}

void read_initial_conditions(const Deck& deck, std::span<const Subcircuit> subcircuits,
                             Parameters& parameters, Names& names, BranchBuilder& builder, Report& report) {
  if (deck.dialect == Dialect::ngspice) return;
  const bool applies = deck.dialect != Dialect::automatic && deck.dialect != Dialect::hspice;
  for (std::size_t b = 0; b < deck.blocks.size(); ++b) {
    if (subcircuits[b].elements.empty()) continue;
    for (const Text card : deck.blocks[b].initial_conditions) {
      const support::Span where = report.locate(first_word(card));
      if (!applies) {
        report.warn(where,
                    "this .ic card is ignored, as in ngspice; LTspice and PSpice hold the operating point at "
                    "its values",
                    "to hold these values, use --dialect ltspice");
      } else if (b > 0) {
        report.warn(where,
                    "an .ic card inside a subcircuit is ignored, so the operating point may differ from the "
                    "simulator's",
                    "move the card to the top level, with names such as V(X1.node)");
      } else {
        report.note(where,
                    fmt::format("as in {}, this .ic card holds the operating point at its initial values",
                                simulator_of(deck.dialect)),
                    "remove the card if it is meant only for a transient analysis");
        read_pairs(card, parameters, names, report,
                   [&](const ir::Quantity& quantity, const Value& value, Text word) {
                     builder.hold(quantity, value, word);
                   });
      }
    }
  }
}

}  // namespace symsens::frontend
