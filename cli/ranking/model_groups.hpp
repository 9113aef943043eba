// Decides which parameters are shown on their own, and which only as a part of an included model.
#pragma once

#include <map>
#include <set>
#include <span>

#include "cli/job/command.hpp"

namespace symsens::cli {

/// The flag --expand, which stores its names in `target`.
Flag expand_flag(std::vector<std::string>& target);

class ModelGroups {
 public:
  /// `expanded` holds the names of --expand. Throws Error if one of them matches no included model.
  ModelGroups(const Job& job, std::span<const std::string> expanded);

  /// Null if the parameter is shown on its own.
  const IncludedModel* model_of(std::string_view parameter) const;

  /// The candidates for a column that names only the largest parameter.
  struct Candidates {
    std::vector<std::size_t> parameters;
    /// For the column's heading. Empty if every parameter is a candidate.
    std::string restriction;
  };
  /// The parameters outside the models, or all if there are none.
  Candidates candidates(std::span<const std::string> parameters) const;

 private:
  /// By the instance's name, in folded case.
  std::map<std::string, IncludedModel, std::less<>> models_;
  /// The names of --wrt, in folded case.
  std::set<std::string> named_;
};

/// Such as "XU1 (OPA197)".
std::string label_of(const IncludedModel& model);

}  // namespace symsens::cli
