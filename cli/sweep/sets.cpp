#include "cli/sweep/sets.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "cli/job/request.hpp"
#include "support/diagnostic.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

constexpr double max_sets = 1e12;

/// Unlike frequencies, stepped values may be negative, and a linear range may descend.
std::vector<double> values_of(const std::string& item) {
  if (item.find(':') == std::string::npos) return {number_from(item)};
  const Range range = range_from(item);
  if (support::fold_case(range.spacing) == "lin") {
    std::vector<double> values = Range{range.spacing, range.points, 0, 1}.values();
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] =
          range.start + (range.stop - range.start) * static_cast<double>(i) / std::max(range.points - 1, 1.0);
    if (values.size() > 1) values.back() = range.stop;
    return values;
  }
  if (range.start <= 0 || range.stop < range.start)
    throw UsageError(fmt::format("the logarithmic range '{}' must start above 0 and increase", item));
  return range.values();
}

Steps steps_from(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos)
    throw UsageError(fmt::format("expected NAME=VALUE,... or NAME=lin:POINTS:START:STOP, not '{}'", text));
  Steps steps{text.substr(0, equals)};
  for (const std::string& item : items_of(text.substr(equals + 1)))
    std::ranges::copy(values_of(item), std::back_inserter(steps.values));
  return steps;
}

bool has_parameter(Circuit circuit, const std::string& name) try {
  circuit.set(name, 1);
  return true;
} catch (const Error&) {
  return false;
}

/// Those of the names that are settings of the circuit, such as "qn.bf" and "VCC.dc".
std::vector<std::string> settings_among(std::vector<std::string> names, const Circuit& circuit) {
  std::erase_if(names, [](const std::string& name) { return name.find('.') == std::string::npos; });
  try {
    const Circuit wider = circuit.with_parameters(names);
    std::erase_if(names, [&](const std::string& name) { return !has_parameter(wider, name); });
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
    // Some setting exists, but cannot be a parameter. Each step is then read again, which checks the names.
  }
  return names;
}

/// The name as it is written in the netlist.
std::string known_name(const std::string& name, std::span<const std::string> known, const Job& job) {
  const auto found = std::ranges::find(known, support::fold_case(name),
                                       [](const std::string& x) { return support::fold_case(x); });
  if (found != known.end()) return *found;
  // The name of a source means its DC value, as on a .step card.
  if (const auto settings = settings_among({name, name + ".dc"}, job.circuit); !settings.empty())
    return settings.front();
  const std::string near = support::suggest(name, known);
  job.fail(fmt::format("there is no parameter named '{}'", name),
           near.empty() ? "the names are " + support::list_in_words(known) : near);
}

void check_couplings(const Table& table, const Job& job) {
  for (const Parameter& parameter : job.circuit.parameters()) {
    if (!parameter.is_coupling) continue;
    const auto column = std::ranges::find(table.names, parameter.name);
    if (column == table.names.end()) continue;
    for (std::size_t i = column - table.names.begin(); i < table.values.size(); i += table.names.size()) {
      if (std::abs(table.values[i]) <= 1) continue;
      job.progress->print(parameter.location.warning(
          fmt::format("{}={} is a coupling coefficient beyond 1, which is not physically possible",
                      parameter.name, table.values[i])));
      break;
    }
  }
}

}  // namespace

void Sets::add(Table table) {
  if (static_cast<double>(size_) * static_cast<double>(table.rows()) > max_sets)
    throw UsageError("the steps combine to more than 1e12 sets of values");
  size_ *= table.rows();
  names_.insert(names_.end(), table.names.begin(), table.names.end());
  tables_.push_back(std::move(table));
}

void Sets::add_draws(const Circuit& circuit, const std::set<std::string>& taken) {
  circuit_ = circuit;
  const auto parts = circuit.draws(0);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (taken.contains(support::fold_case(parts[i].first))) continue;
    drawn_.push_back(i);
    names_.push_back(parts[i].first);
  }
}

std::vector<std::size_t> Sets::shape() const { return support::transformed(tables_, &Table::rows); }

void Sets::fill(std::size_t set, std::span<double> values) const {
  auto end = values.end() - std::ssize(drawn_);
  if (!drawn_.empty())
    std::ranges::transform(drawn_, end,
                           [parts = circuit_->draws(set)](std::size_t i) { return parts[i].second; });
  for (const Table& table : std::views::reverse(tables_)) {
    const std::span row =
        std::span(table.values).subspan(set % table.rows() * table.names.size(), table.names.size());
    end = std::copy_backward(row.begin(), row.end(), end);
    set /= table.rows();
  }
}

std::vector<double> Sets::values_of(std::size_t name) const {
  auto table = tables_.begin();
  for (; name >= table->names.size(); ++table) name -= table->names.size();
  std::set<double> values;
  for (std::size_t i = name; i < table->values.size(); i += table->names.size())
    values.insert(table->values[i]);
  return {values.begin(), values.end()};
}

std::string Sets::in_words(std::size_t set) const {
  std::vector<double> values(names_.size());
  fill(set, values);
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i)
    text += fmt::format("{}{}={:.6g}", i > 0 ? ", " : "", names_[i], values[i]);
  return text;
}

std::vector<Flag> SetRequest::flags() {
  using Given = const std::string&;
  return {
      {"--step", "NAME=VALUE,...",
       "Sweep these values, or ranges as in --freq; repeat the flag for nested sweeps",
       [this](Given text) { steps_.push_back(steps_from(text)); }, true},
      {"--sets", "FILE", "Sweep the rows of a CSV file whose header names parameters",
       [this](Given path) { files_.emplace_back(path); }, true},
      {"--no-step", "", "Ignore the netlist's .step cards", [this](Given) { takes_cards_ = false; }},
      {"--no-draws", "", "In the runs of .step cards, keep mc(), gauss() and flat() at their nominal values",
       [this](Given) { draws_ = false; }}};
}

std::vector<std::string> parameter_names(const Circuit& circuit) {
  std::vector<std::string> names = support::transformed(circuit.parameters(), &Parameter::name);
  const std::set<std::string> listed(names.begin(), names.end());
  for (const Part& part : circuit.parts()) {
    if (!listed.contains(part.name)) names.push_back(part.name);
  }
  return names;
}

Sets SetRequest::load(const Job& job) const {
  std::vector<Steps> cards = takes_cards_ ? job.circuit.steps() : std::vector<Steps>();
  if (cards.empty() && steps_.empty() && files_.empty()) return {};
  std::vector<std::string> known = parameter_names(job.circuit);
  std::ranges::copy(job.circuit.constants(), std::back_inserter(known));
  std::ranges::transform(cards, std::back_inserter(known), &Steps::name);
  const auto table_of = [&](const Steps& steps) {
    return Table{{known_name(steps.name, known, job)}, steps.values};
  };
  std::vector<Table> tables = support::transformed(steps_, table_of);
  const auto find_settings = [&](std::vector<std::string> names) {
    return settings_among(std::move(names), job.circuit);
  };
  for (const std::filesystem::path& file : files_)
    tables.push_back(read_table(file, known, find_settings, *job.progress));

  std::set<std::string> replaced;
  for (const Table& table : tables) {
    for (const std::string& name : table.names) replaced.insert(support::fold_case(name));
  }
  for (const auto& [name, value] : job.reading.settings) replaced.insert(support::fold_case(name));
  Sets sets;
  const auto add = [&](Table table) {
    check_couplings(table, job);
    sets.add(std::move(table));
  };
  for (const Steps& card : cards) {
    if (!replaced.contains(support::fold_case(card.name))) add(table_of(card));
  }
  for (Table& table : tables) add(std::move(table));
  std::set<std::string> seen;
  for (const std::string& name : sets.names()) {
    if (!seen.insert(support::fold_case(name)).second)
      job.fail(fmt::format("'{}' is stepped twice", name), "list all of its values in one place");
  }
  if (draws_ && !cards.empty() && !sets.names().empty()) {
    seen.merge(replaced);
    sets.add_draws(job.circuit, seen);
  }
  return sets;
}

}  // namespace symsens::cli
