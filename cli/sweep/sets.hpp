// The parameter sets of a sweep. There is one set for each combination of one row from each table.
#pragma once

#include <filesystem>
#include <set>
#include <span>

#include "cli/job/command.hpp"

namespace symsens::cli {

struct Table {
  std::vector<std::string> names;
  /// In row-major order.
  std::vector<double> values;

  std::size_t rows() const { return values.size() / names.size(); }
};

/// Returns those of the names that are settings of the circuit.
using FindSettings = std::function<std::vector<std::string>(std::vector<std::string>)>;

/// Reads a CSV file from a spreadsheet. Its header must contain some `known` names or settings. Throws Error.
Table read_table(const std::filesystem::path& path, std::vector<std::string> known,
                 const FindSettings& find_settings, Progress& progress);

/// The last table varies fastest. Without tables there is one set, which changes nothing.
class Sets {
 public:
  void add(Table table);
  /// Adds the parts that LTspice's random functions vary, apart from those that have values already. Call it
  /// after the last add(). `taken` is in lower case.
  void add_draws(const Circuit& circuit, const std::set<std::string>& taken);

  const std::vector<std::string>& names() const { return names_; }
  std::size_t size() const { return size_; }
  /// The number of rows in each table.
  std::vector<std::size_t> shape() const;
  /// One value for each name.
  void fill(std::size_t set, std::span<double> values) const;
  bool is_drawn(std::size_t name) const { return name + drawn_.size() >= names_.size(); }
  /// The values that one name takes, sorted, and each once. The name is not drawn.
  std::vector<double> values_of(std::size_t name) const;
  /// Such as "R1=1000, temp=85".
  std::string in_words(std::size_t set) const;

 private:
  std::vector<Table> tables_;
  std::vector<std::string> names_;
  std::size_t size_ = 1;
  std::optional<Circuit> circuit_;
  /// For each of the last names, its position in Circuit::draws().
  std::vector<std::size_t> drawn_;
};

/// The flags that define the sets.
class SetRequest {
 public:
  /// The flags store their values in this object.
  std::vector<Flag> flags();
  const std::vector<std::filesystem::path>& files() const { return files_; }
  /// The tables are, in order: the `.step` cards that no flag replaces, the --step flags, and the --sets
  /// files.
  Sets load(const Job& job) const;

 private:
  std::vector<Steps> steps_;
  std::vector<std::filesystem::path> files_;
  bool takes_cards_ = true;
  bool draws_ = true;
};

/// The names of all parameters and parts.
std::vector<std::string> parameter_names(const Circuit& circuit);

}  // namespace symsens::cli
