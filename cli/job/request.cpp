#include "cli/job/request.hpp"

#include <fmt/core.h>

#include <cmath>
#include <filesystem>

#include "support/diagnostic.hpp"
#include "support/spice_number.hpp"

namespace symsens::cli {
namespace {

std::string trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of(' ') + 1 - first));
}

int integer_from(const std::string& text) {
  constexpr double largest = 1e6;
  const double number = number_from(text);
  if (number != std::round(number) || std::abs(number) > largest) {
    throw UsageError(fmt::format("expected a whole number up to a million, not '{}'", text));
  }
  return static_cast<int>(number);
}

double seconds_from(const std::string& text) {
  const double seconds = number_from(text);
  if (seconds <= 0) throw UsageError(fmt::format("expected a time above 0, not '{}'", text));
  return seconds;
}

/// An empty name, as from an unset shell variable, must not switch the restriction off.
std::filesystem::path include_root_from(const std::string& text) {
  std::error_code unknown;
  if (!std::filesystem::is_directory(text, unknown))
    throw UsageError(fmt::format("expected an existing folder, not '{}'", text));
  return text;
}

void append_frequencies(std::string_view list, std::vector<double>& frequencies) {
  for (const std::string& item : items_of(list)) {
    if (item.find(':') != std::string::npos) {
      std::ranges::copy(range_from(item).values(), std::back_inserter(frequencies));
      continue;
    }
    frequencies.push_back(number_from(item));
    if (frequencies.back() < 0) throw UsageError(fmt::format("the frequency {} is negative", item));
  }
}

void append_settings(std::string_view list, std::vector<std::pair<std::string, double>>& settings) {
  for (const std::string& item : items_of(list)) {
    const std::size_t equals = item.find('=');
    if (equals == 0 || equals == std::string::npos)
      throw UsageError(fmt::format("expected NAME=VALUE, not '{}'", item));
    settings.emplace_back(trimmed(item.substr(0, equals)), number_from(trimmed(item.substr(equals + 1))));
  }
}

void append_tolerances(std::string_view list, std::vector<ToleranceRule>& rules) try {
  for (const std::string& item : items_of(list)) rules.push_back(parse_tolerance(item));
} catch (const std::invalid_argument& fault) {
  throw UsageError(fault.what());
}

void append_variables(std::string_view list, std::optional<std::vector<std::string>>& variables) {
  if (!variables) variables.emplace();
  if (!list.empty()) append_items(list, *variables);
}

std::vector<std::pair<std::string, Dialect>> dialects() {
  std::vector<std::pair<std::string, Dialect>> words;
  words.reserve(dialect_names.size());
  for (const std::string_view name : dialect_names)
    words.emplace_back(name, static_cast<Dialect>(words.size()));
  return words;
}

}  // namespace

double number_from(const std::string& text) {
  const std::optional<double> number = parse_number(text);
  if (!number) throw UsageError(fmt::format("expected a number such as 4.7k or 2.5e3, not '{}'", text));
  return *number;
}

std::vector<double> Range::values() const try {
  return frequency_range(spacing, points, start, stop);
} catch (const std::invalid_argument& fault) {
  throw UsageError(fault.what());
}

Range range_from(std::string text) {
  if (std::ranges::count(text, ':') != 3)
    throw UsageError(fmt::format("expected a range such as dec:10:1:1meg, not '{}'", text));
  std::ranges::replace(text, ':', ',');
  const std::vector<std::string> fields = items_of(text);
  if (fields.size() != 4) throw UsageError("expected a range's spacing, points, start and stop");
  return {fields[0], number_from(fields[1]), number_from(fields[2]), number_from(fields[3])};
}

void note_steps(const Job& job) {
  for (const Steps& step : job.circuit.steps()) {
    const auto is_set = [&](const auto& setting) {
      return support::fold_case(setting.first) == support::fold_case(step.name);
    };
    if (std::ranges::any_of(job.reading.settings, is_set)) continue;
    job.progress->print(step.location.note(
        fmt::format("this command uses the nominal value of '{}', not each of its {} steps", step.name,
                    step.values.size()),
        "choose another value with --set; 'symsens eval' evaluates every step"));
  }
}

void warn_of_scales(const Job& job, std::span<const std::string> arguments) {
  for (const std::string_view argument : arguments) {
    for (std::size_t start = 0, end = 0; start < argument.size(); start = end + 1) {
      end = std::min(argument.find_first_of(" ,:=", start), argument.size());
      if (const std::string_view word = argument.substr(start, end - start); support::seems_mega(word))
        job.warn(fmt::format("in '{}', M is milli, not mega; write meg for a million", word));
    }
  }
}

void append_items(std::string_view list, std::vector<std::string>& items) {
  int depth = 0;
  for (std::size_t start = 0, at = 0; at <= list.size(); ++at) {
    if (at == list.size() || (list[at] == ',' && depth == 0)) {
      items.push_back(trimmed(list.substr(start, at - start)));
      if (items.back().empty()) throw UsageError(fmt::format("an item of the list '{}' is empty", list));
      start = at + 1;
    } else if (list[at] == '(' || list[at] == ')') {
      depth += list[at] == '(' ? 1 : -1;
    }
  }
}

std::vector<std::string> items_of(std::string_view list) {
  std::vector<std::string> items;
  append_items(list, items);
  return items;
}

std::vector<Flag> Request::flags() {
  using Text = const std::string&;
  return {
      {"--out", "OUTPUT",
       "V(a), V(a,b), V(*), I(element), Zin(source) or Zout(a,b); repeatable. Default: .output",
       [this](Text list) { append_items(list, options.outputs); }, true},
      {"--in", "SOURCE", "Transfer function from this source. Default: all AC sources act",
       [this](Text name) { options.input = name; }},
      {"--wrt", "NAME,...", "Parameters that stay variable, in order. Default: all",
       [this](Text list) { append_variables(list, options.variables); }, true},
      {"--set", "NAME=VALUE", "Change a nominal value; repeatable",
       [this](Text list) { append_settings(list, reading.settings); }, true},
      {"--tol", "PATTERN=N%[:gauss]", "A tolerance, as on a .tol card, which it overrides; repeatable",
       [this](Text list) { append_tolerances(list, reading.tolerances); }, true},
      {"-I,--include-path", "DIR", "Also search this folder for included files; repeatable",
       [this](Text folder) { reading.include_paths.emplace_back(folder); }, true},
      {"--include-root", "DIR", "Include only files inside this folder; other files count as missing",
       [this](Text folder) { reading.include_root = include_root_from(folder); }},
      choice("--dialect", reading.dialect, dialects(),
             "The simulator whose rules apply where simulators disagree. Default: auto, which is what the "
             "file shows"),
      {"--no-coil-resistance,--no-inductor-resistance", "",
       "Omit the default 1 milliohm of inductors in an LTspice export",
       [this](Text) { reading.default_coil_resistance = false; }},
      {"--hold-bias", "", "Keep the nominal operating point in derivatives, steps and samples",
       [this](Text) { options.hold_bias = true; }},
      {"--check-bias", "", "Compare the small-signal circuit with ngspice's AC analysis",
       [this](Text) { reading.check_bias = true; }},
      {"--bias-timeout", "SECONDS", "The time limit for ngspice, where it is needed. Default: 60",
       [this](Text text) { reading.bias_seconds = seconds_from(text); }},
      {"--freq", "HERTZ,...", "Such as 1k,2.5e3, or ranges: dec|oct|lin:POINTS:START:STOP. Default: .ac",
       [this](Text list) { append_frequencies(list, options.frequencies); }, true},
      choice("--order", options.order, {{"0", 0}, {"1", 1}, {"2", 2}},
             "0: only the response. 1: also the Jacobian. 2: also the Hessian. Default: 1"),
      choice("--form", options.form, {{"hoang", Form::hoang}, {"bode", Form::bode}},
             "The form of extracted derivatives. Default: the cheaper form"),
      choice("--method", options.method,
             {{"auto", Method::automatic}, {"extract", Method::extract}, {"eliminate", Method::eliminate}},
             "How to derive the response. Default: auto"),
      {"--sideband", "N",
       "For a switched circuit, the output at the input frequency plus N times the clock frequency",
       [this](Text text) { options.sideband = integer_from(text); }},
      choice("--effort", options.effort, {{"normal", Effort::normal}, {"high", Effort::high}},
             "How long to search for a short sequence of operations. Default: normal"),
      choice("--vector-bits", options.max_vector_bits, {{"128", 128}, {"256", 256}, {"512", 512}},
             "Use no wider SIMD instructions: SSE2, AVX2 or AVX-512. Default: the widest of this processor"),
      choice("--dump", stage,
             {{"network", Stage::network},
              {"system", Stage::system},
              {"graph", Stage::graph},
              {"tape", Stage::tape},
              {"llvm", Stage::llvm}},
             "Print this intermediate representation instead of running the command"),
  };
}

Flag Request::verbose_flag() {
  return {"-v,--verbose", "", "Print the chosen method and engine, with the reasons, to standard error",
          [this](const std::string&) { is_verbose = true; }};
}

Job Request::load(Progress& progress, std::ostream& out) const {
  const auto start = std::chrono::steady_clock::now();
  progress.begin("reading");
  ReadOptions wanted = reading;
  wanted.parameters = options.variables.value_or(std::vector<std::string>());
  Circuit circuit = Circuit::read(path, wanted);
  for (const std::string& warning : circuit.warnings())
    progress.print(warning.ends_with('\n') ? warning : warning + '\n');
  Job job{path, std::move(circuit), options, start, &progress, is_verbose, wanted, &out};
  job.options.on_step = [&progress](std::string_view step) { progress.begin(step); };
  progress.begin("deriving");
  return job;
}

}  // namespace symsens::cli
