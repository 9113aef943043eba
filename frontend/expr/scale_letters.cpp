#include "frontend/expr/scale_letters.hpp"

#include <fmt/core.h>

#include "frontend/parse/dialect_signs.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

double with_suffix(Text number, Text suffix) {
  const Text digits = number.substr(0, number.size() - support::suffix_of(number).size());
  const std::optional<double> value = support::parse_number(fmt::format("{}{}", digits, suffix));
  if (!value) throw Fault(number, fmt::format("'{}' is beyond the range of a double", number));
  return *value;
}

/// "a" is atto in HSPICE, and the unit ampere in most other simulators. Nobody writes a capacitance in
/// amperes.
double atto_or_ampere(const Step& number, const NumberUsage& usage, Report& report) {
  const bool is_small_letter = number.text.ends_with('a');
  const bool is_reactive = usage.measure == Measure::farads || usage.measure == Measure::reactive;
  const auto warn = [&](const std::string& meaning) {
    report.warn(report.locate(number.text), fmt::format("in '{}', {}", number.text, meaning),
                "write e-18 for atto, or leave out the letter for amperes");
  };
  if (usage.dialect == Dialect::hspice) {
    if (!is_reactive && (usage.measure == Measure::amperes || !is_small_letter))
      warn("A is atto, as in HSPICE, and not amperes");
    return with_suffix(number.text, "af");
  }
  if (is_reactive && (usage.is_whole || is_small_letter)) {
    if (usage.dialect != Dialect::automatic) {
      warn(fmt::format("a is read as atto, but {} may ignore the letter", simulator_of(usage.dialect)));
    } else if (!usage.is_whole) {
      warn("a is read as atto, as in HSPICE, but other simulators ignore the letter");
    }
    return with_suffix(number.text, "af");
  }
  if (usage.dialect == Dialect::automatic && is_small_letter && usage.measure != Measure::amperes)
    warn("a is read as amperes, but HSPICE reads it as atto");
  return number.number;
}

double mega_or_unit(const Step& number, Dialect dialect) {
  if (dialect == Dialect::automatic) {
    throw Fault(number.text,
                fmt::format("in '{}', x is mega in HSPICE and Xyce, but other simulators ignore the letter",
                            number.text),
                "write meg for a million, or name the simulator with --dialect");
  }
  return dialect == Dialect::hspice || dialect == Dialect::xyce ? with_suffix(number.text, "meg")
                                                                : number.number;
}

/// In a library that is written in capitals, M and F are the usual way to write milli and femto.
bool is_house_style(const support::Span& where, const Report& report) {
  if (!where.file || report.is_in_netlist(where)) return false;
  const Text text = where.file->text;
  const std::size_t start = text.rfind('\n', where.offset) + 1;
  return text.substr(start, where.offset + where.length - start)
             .find_first_of("abcdefghijklmnopqrstuvwxyz") == Text::npos;
}

void check_scale(Text number, Text suffix, Measure measure, Report& report) {
  const std::string folded = support::fold_case(suffix);
  const auto warn = [&](Text meaning, const char* remedy) {
    if (const support::Span where = report.locate(number); !is_house_style(where, report))
      report.warn(where, fmt::format("in '{}', {}", number, meaning), remedy);
  };
  if (folded.starts_with("milli")) {
    warn("'mil' means 25.4e-6", "write m for a thousandth");
  } else if (folded == "pi") {
    warn("p means pico", "write *pi to multiply by pi");
  } else if (suffix.starts_with('M') && !folded.starts_with("meg") && !folded.starts_with("mil")) {
    if (measure == Measure::ohms || measure == Measure::hertz || folded == "mhz" ||
        folded.starts_with("mohm"))
      warn("M is milli, not mega", "write Meg for a million, or m for a thousandth");
  } else if (folded.starts_with("farad") || (suffix == "F" && measure == Measure::farads)) {
    warn("F is femto, not farads", "leave out the unit for farads, or write fF for femtofarads");
  }
}

}  // namespace

double scaled_value(const Step& number, const NumberUsage& usage, Report& report) {
  // The text of a default value is the name of its element.
  if (number.text.empty() || Text("0123456789.").find(number.text.front()) == Text::npos)
    return number.number;
  const Text suffix = support::suffix_of(number.text);
  if (suffix.empty()) return number.number;
  if (suffix == "a" || suffix == "A") return number.number == 0 ? 0 : atto_or_ampere(number, usage, report);
  if (suffix.starts_with('x') || suffix.starts_with('X')) return mega_or_unit(number, usage.dialect);
  check_scale(number.text, suffix, usage.measure, report);
  return number.number;
}

}  // namespace symsens::frontend
