// .model cards. Vendor models contain many values that are not numbers, so each value stays text until it is
// needed.
#pragma once

#include <string>
#include <vector>

#include "frontend/parse/cards/element.hpp"

namespace symsens::frontend {

/// PSpice's DEV or LOT.
struct ModelTolerance {
  /// Such as "LOT/2/GAUSS".
  Text keyword;
  /// Without the percent sign.
  Text amount;
  bool is_percent = false;
};

struct ModelSetting {
  Text name;
  /// Empty for a keyword without a value.
  Text value;
  std::vector<ModelTolerance> tolerances;
};

struct Model {
  Text name;
  /// In lower case.
  std::string type;
  /// If a name occurs twice, the later setting is used.
  std::vector<ModelSetting> settings;
  /// A DEV or LOT before the first setting, if there is one.
  Text stray_tolerance;
  bool is_top_level = false;
};

/// With the settings of the models that it is "ako:" (a kind of).
Model parse_model(Text card, const Models& models);

}  // namespace symsens::frontend
