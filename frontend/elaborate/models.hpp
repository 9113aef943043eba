// Evaluates .model cards, once for each instance that uses them.
#pragma once

#include <map>
#include <string>

#include "frontend/expr/parameters.hpp"
#include "frontend/parse/cards/model.hpp"

namespace symsens::frontend {

class ModelTable {
 public:
  /// `distribution` is the default for DEV and LOT, and may be empty.
  ModelTable(ir::Network& network, Text distribution, Parameters& parameters, Report& report)
      : network_(&network), distribution_(distribution), parameters_(&parameters), report_(&report) {}

  /// The model in the current instance. The result lives as long as this table. `name` is the name on the
  /// element's card, which lacks the number of a bin.
  const ir::DeviceModel& evaluated(const Model& model, Text name);
  /// The first of the bins whose ranges have this length and width, in metres. Null if there is none.
  const Model* bin_for(std::span<const Text> bins, double length, double width);

 private:
  ir::Setting evaluate(const Model& model, const ModelSetting& setting, const std::string& name);
  void add_tolerance(const ModelTolerance& written, ir::Setting& setting);
  void lose_tolerance(Text where, const std::string& message, const std::string& remedy);
  double bound(const Model& bin, std::string_view name, double fallback);

  ir::Network* network_;
  Text distribution_;
  Parameters* parameters_;
  Report* report_;
  /// By the model's name in the file, and by the instance.
  std::map<std::pair<const char*, std::string>, ir::DeviceModel> models_;
  /// The settings of top-level models that call a random function. All instances share one random value.
  std::map<std::pair<const char*, const char*>, Value> random_settings_;
  /// By the card.
  std::map<const char*, Model> bins_;
  std::set<const char*> lost_;
};

}  // namespace symsens::frontend
