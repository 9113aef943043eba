// The settings of one device and of its model, as expressions. Each passes through NamedSettings, so the user
// can change it or make it a parameter. The reader records what was read, so that it can report the rest.
//
// An argument `names` has the name of a setting and its aliases, separated by spaces: "vaf va".
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "passes/bias/dc_builder.hpp"

namespace symsens::passes::bias {

/// Whether a list of words, separated by spaces, has this word.
bool has_word(std::string_view list, std::string_view word);

class Settings {
 public:
  /// `taken` lists the names that the device uses for its small-signal parameters or its own settings. A
  /// model's setting of such a name is written "Q1.qn.rb" for one device. All arguments must outlive the
  /// reader.
  Settings(DcBuilder& builder, const ir::LargeSignal& large_signal, const ir::Device& device,
           std::string taken, std::vector<support::Diagnostic>& warnings);

  const ir::Device& device() const { return *device_; }
  /// Such as "npn".
  const std::string& type() const { return model_->type; }

  Real model(std::string_view names, const Real& fallback = 0);
  /// A setting that only PSpice and LTspice have. In other dialects it is not read, and has its default.
  Real extension(std::string_view name, const Real& fallback = 0);
  /// Throws Error unless the nominal value is above zero. A sample in which it is not has no operating point.
  Real positive(std::string_view names, const Real& fallback);
  /// Warns if the nominal value is above the limit.
  Real at_most(std::string_view name, const Real& value, const Real& limit);
  /// For a setting whose absence selects other equations. Throws Error if it is a parameter without a value.
  std::optional<Real> given(std::string_view names);
  /// The same, for a setting for which 0 means absent.
  std::optional<Real> nonzero(std::string_view names);
  /// A setting that selects equations, and so cannot be a parameter.
  int choice(std::string_view name, int fallback = 0);

  /// A setting on the device's own card. The model's card may have its default.
  Real instance(std::string_view name, const Real& fallback = 0);
  std::optional<Real> given_instance(std::string_view name);
  /// A setting on the device's own card that must be above zero.
  Real size(std::string_view name, const Real& fallback = 1);
  bool flag(std::string_view name);

  /// From `.options`.
  Real option(std::string_view name, double fallback) const;
  Real gmin() const { return option("gmin", 1e-12); }
  Real circuit_celsius() const { return builder_->real(large_signal_->celsius); }
  double nominal_celsius() const { return large_signal_->nominal_celsius; }
  double nominal(const Real& value) const { return builder_->nominal(value); }
  void require_positive(std::string_view what, const Real& value) const;

  /// For a device whose settings are not known here: reads all that the cards have or that the user names in
  /// full.
  void read_all();
  /// Warns of each setting of the model that was not read and that may have an effect. Throws Error for a
  /// setting of the device that was not read.
  void check_all_read() const;

  /// What was read and is not a default, with the user's changes. The expressions are in the builder's graph.
  const std::vector<ir::Setting>& of_model() const { return of_model_; }
  const std::vector<ir::Setting>& of_device() const { return of_device_; }

 private:
  struct Value {
    std::string name;
    /// NaN for a setting without a value and without a default.
    ir::Amount amount;
    /// A request or a tolerance made it a parameter.
    bool is_parameter = false;
  };

  /// The last parts of the names that the user wrote in full for this device or its model: "bf" for "qn.bf".
  std::vector<std::string> requested() const;
  Value read_model(std::string_view names, const ir::Amount& fallback);
  Value read_instance(std::string_view name, ir::Amount fallback);
  ir::Amount apply_requests(const ir::Setting& setting);
  std::string spelling_among(std::string_view names) const;
  bool is_requested(const std::string& name, const std::string& except = {}) const;
  ir::Amount amount_of(const Real& value) const;
  [[noreturn]] void fail_without_value(const std::string& name, const support::Span& where) const;

  DcBuilder* builder_;
  const ir::LargeSignal* large_signal_;
  const ir::Device* device_;
  const ir::DeviceModel* model_;
  std::string taken_;
  std::vector<support::Diagnostic>* warnings_;
  /// Every name or pattern in the requests that has a dot.
  std::vector<ir::Rule> requests_;
  std::set<const ir::Setting*> read_;
  std::vector<ir::Setting> of_model_;
  std::vector<ir::Setting> of_device_;
};

}  // namespace symsens::passes::bias
