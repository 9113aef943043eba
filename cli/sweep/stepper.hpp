// Finds the kernel and its parameters for each set of a sweep.
//
// Most stepped values are inputs of the kernel, which also finds the operating point. If a value sets a
// constant, or the bias of a device model that ngspice supplies, the netlist is read and compiled again.
#pragma once

#include <map>
#include <set>

#include "cli/sweep/sets.hpp"

namespace symsens::cli {

/// A kernel with its workspace and its parameter values.
struct Setting {
  Kernel kernel;
  Workspace workspace;
  std::vector<double> parameters;
  /// As Options::precise.
  bool is_precise = false;
};

class Stepper {
 public:
  /// The job and the sets must outlive the stepper. By default, the number of threads depends on the size of
  /// the sweep.
  Stepper(const Job& job, Options options, const Sets& sets, std::optional<std::size_t> threads);

  const Sets& sets() const { return *sets_; }
  /// The nominal kernel. All other kernels have the same parameters and layout.
  const Kernel& kernel() const { return nominal_->kernel; }
  /// The number of parameters whose derivatives are printed. Parameters that are only stepped come after
  /// them.
  std::size_t shown() const { return shown_; }
  std::size_t threads() const { return nominal_->workspace.threads(); }
  bool has_one_kernel() const { return reread_.empty(); }
  /// Whether one kernel call evaluates the points of many sets. This is used when it is faster.
  bool mixes_sets() const { return options_.vary == Vary::all; }
  /// Whether the sets are evaluated by Kernel::evaluate_grid, which is faster for many sets with few results.
  bool runs_grid() const { return options_.vary == Vary::grid; }
  /// For each stepped kernel input: its index in Sets::names(), and its index in the kernel's parameters.
  const std::vector<std::pair<std::size_t, std::size_t>>& live() const { return live_; }

  /// The result is valid until the next call of either function.
  Setting& nominal();
  Setting& at(std::size_t set);

 private:
  Circuit classify_names();
  std::vector<std::string> common_parameters(std::span<const Parameter> own) const;
  std::unique_ptr<Setting> compiled(const Circuit& circuit, const Options& options) const;
  Setting& read_again(std::size_t set);
  void print_new_warnings(std::span<const std::string> warnings);

  const Job* job_;
  const Sets* sets_;
  Options options_;
  std::optional<std::size_t> threads_;
  std::size_t shown_ = 0;
  std::vector<std::pair<std::size_t, std::size_t>> live_;
  /// The indices in Sets::names() of the values that need the netlist to be read again.
  std::vector<std::size_t> reread_;
  std::vector<double> values_;
  std::unique_ptr<Setting> nominal_;
  /// The other kernels. The key is the values with which the netlist was read.
  std::map<std::vector<double>, std::unique_ptr<Setting>> others_;
  std::set<std::string> warned_;
};

}  // namespace symsens::cli
