// A netlist, read and checked.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "symsens/dialect.hpp"
#include "symsens/location.hpp"
#include "symsens/snapshot.hpp"
#include "symsens/tolerance.hpp"

namespace symsens {

namespace ir {
struct Network;
}

namespace frontend {
struct Reading;
}

struct Options;

struct Parameter {
  std::string name;
  /// Empty for a symbol, which is a parameter without a value.
  std::optional<double> nominal;
  /// Whether it is the coefficient of a K card. A physical coupling coefficient is between -1 and 1.
  bool is_coupling = false;
  /// Where the netlist defines the parameter.
  Location location{};
};

/// The values of a `.step` card, for a parameter or for "temp".
struct Steps {
  std::string name;
  std::vector<double> values;
  /// The `.step` card.
  Location location{};
};

struct ReadOptions {
  /// Further folders to search, if an included file is not beside the file that names it.
  std::vector<std::filesystem::path> include_paths;
  /// Whether the inductors of an LTspice export get LTspice's default series resistance of 1 milliohm.
  bool default_coil_resistance = true;
  /// Nominal values by name. Unlike Circuit::set, these settings also change the nominal operating point.
  std::vector<std::pair<std::string, double>> settings;
  /// The time limit for ngspice. It runs only for device models that symsens does not have, as a second
  /// attempt to find the operating point, and for `check_bias`.
  double bias_seconds = 60;
  /// These rules override the netlist's tolerances. A later rule overrides an earlier rule.
  std::vector<ToleranceRule> tolerances;
  /// If not empty, `.include` and `.lib` read only files inside this folder, after symbolic links are
  /// resolved. Any other file counts as missing, even in `include_paths`. The main netlist may be anywhere.
  /// The option has no effect on Circuit::restore, which reads no files.
  std::filesystem::path include_root{};
  /// Names as for Circuit::with_parameters(). Giving them here saves reading the circuit twice.
  std::vector<std::string> parameters{};
  /// Compares the small-signal circuit with ngspice's AC analysis, and warns of a difference.
  bool check_bias = false;
  Dialect dialect = Dialect::automatic;
};

/// An instance, in the user's own circuit, of a subcircuit that an included file defines.
struct IncludedModel {
  /// With its path: "X1.XU1". The names of the model's parameters start with this name and a dot.
  std::string instance;
  std::string subcircuit;
};

/// Cheap to copy, and safe to read from several threads. Errors in the netlist are thrown as Error.
class Circuit {
 public:
  static Circuit read(const std::filesystem::path& path, const ReadOptions& options = {});
  /// `path` is the file name in messages. Included files are searched for in its folder.
  static Circuit parse(std::string_view text, const std::filesystem::path& path = "netlist",
                       const ReadOptions& options = {});
  /// Reads a circuit from the result of snapshot(), without opening any file.
  static Circuit restore(const Snapshot& snapshot, const ReadOptions& options = {});

  const std::string& title() const;
  std::vector<Parameter> parameters() const;
  /// The other names that ReadOptions::settings accepts: "temp", and each `.param` that sets only constants
  /// or the operating point.
  const std::vector<std::string>& constants() const { return constants_; }
  /// The parameters that have a value and a tolerance. A variate such as "R1.mc" only carries a tolerance
  /// inside an expression. It is not in parameters(), but its name is accepted wherever a parameter's name
  /// is.
  std::vector<Part> parts() const;
  /// The `.step` cards, in netlist order.
  std::vector<Steps> steps() const;
  /// The values that LTspice's random functions, such as mc(), give their parts in one run of the `.step`
  /// cards. Runs count from 0. Empty if there are no such cards.
  std::vector<std::pair<std::string, double>> draws(std::uint64_t run) const;
  /// In netlist order. A model inside another model is not listed.
  std::vector<IncludedModel> included_models() const;
  /// Whether changing this parameter in a kernel call has the same effect as changing it in
  /// ReadOptions::settings. False if there is no such parameter, or if it also sets a constant.
  bool is_live(std::string_view parameter) const;
  /// The parameters and parts that are not live: their nominal values also set a constant, which does not
  /// change when a kernel gets a different value.
  std::vector<std::string> held_parameters() const;
  /// Whether the netlist has nonlinear parts. Formulas, generated C and netlist() then describe the
  /// small-signal circuit at the nominal operating point.
  bool is_nonlinear() const;
  /// The frequencies of the `.ac` card, in hertz.
  const std::vector<double>& frequencies() const;
  /// The same. If there are none, throws an Error that says why.
  const std::vector<double>& required_frequencies() const;
  /// Warnings and notes from reading, each ready to print.
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// The files that were read: the netlist, unless it was given as text, and all included files.
  const std::vector<std::filesystem::path>& files() const { return files_; }
  /// The text of the files as they were read. It does not contain the options or the changes made by set().
  const Snapshot& snapshot() const { return *snapshot_; }

  /// The linear circuit as a flat netlist, with small-signal models for the nonlinear elements.
  std::string netlist() const;

  /// Changes a nominal value, or gives a symbol a value. The nominal values of small-signal parameters such
  /// as "Q1.gm" do not change, but a kernel finds the new operating point. Copies of this circuit are not
  /// affected.
  void set(std::string_view parameter, double value);
  /// The circuit in which these settings are parameters too: "temp", "VCC.dc", "qn.bf" for a model, or
  /// "Q1.bf" for one device. They are not in parameters(). Names that are not such settings are ignored.
  Circuit with_parameters(const std::vector<std::string>& names) const;
  /// The circuit with everything that these options name. compile() and the analyses call this themselves.
  Circuit prepared_for(const Options& options) const;

  /// The compiler's internal representation. It is not part of the stable interface.
  const ir::Network& network() const { return *network_; }

 private:
  /// How the circuit was read, and what set() has changed since.
  struct Origin;

  explicit Circuit(ir::Network network);
  Circuit(frontend::Reading reading, const Origin& origin);
  static Circuit prepare(frontend::Reading reading, const Origin& origin);
  Circuit read_again(const Origin& origin) const;

  std::shared_ptr<ir::Network> network_;
  std::vector<std::string> warnings_;
  std::vector<std::filesystem::path> files_;
  std::vector<std::string> constants_;
  std::shared_ptr<const Snapshot> snapshot_;
  std::shared_ptr<const Origin> origin_;
};

/// Reads a number in SPICE syntax, such as "4.7k" or "10meg". Empty if the text is not a number.
std::optional<double> parse_number(std::string_view text);

}  // namespace symsens
