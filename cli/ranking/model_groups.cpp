#include "cli/ranking/model_groups.hpp"

#include <fmt/core.h>

#include <numeric>

#include "cli/io/spelling.hpp"
#include "cli/job/request.hpp"
#include "support/diagnostic.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {

using support::fold_case;

Flag expand_flag(std::vector<std::string>& target) {
  return {"--expand", "NAME,...|all",
          "List the parameters of these included models, named by instance or subcircuit. Default: one line "
          "for each model",
          [&target](const std::string& list) { append_items(list, target); }, true};
}

ModelGroups::ModelGroups(const Job& job, std::span<const std::string> expanded) {
  const std::vector<IncludedModel> models = job.circuit.included_models();
  for (const IncludedModel& model : models) models_.emplace(fold_case(model.instance), model);
  for (const std::string& name : expanded) {
    const std::string folded = fold_case(name);
    const auto matches = [&](const IncludedModel& model) {
      return folded == "all" || folded == fold_case(model.instance) || folded == fold_case(model.subcircuit);
    };
    if (folded != "all" && std::ranges::none_of(models, matches)) {
      job.fail(fmt::format("--expand: '{}' is not an included model", name),
               models.empty() ? "omit --expand, because the circuit uses no subcircuit from an included file"
                              : "give 'all', or choose from " +
                                    support::list_in_words(support::transformed(models, label_of)));
    }
    std::erase_if(models_, [&](const auto& entry) { return matches(entry.second); });
  }
  if (!job.options.variables) return;
  for (const std::string& name : *job.options.variables) named_.insert(fold_case(name));
}

const IncludedModel* ModelGroups::model_of(std::string_view parameter) const {
  if (models_.empty()) return nullptr;
  const std::string name = fold_case(parameter);
  if (named_.contains(name)) return nullptr;
  for (std::size_t dot = name.find('.'); dot != std::string::npos; dot = name.find('.', dot + 1)) {
    const auto found = models_.find(std::string_view(name).substr(0, dot));
    if (found != models_.end()) return &found->second;
  }
  return nullptr;
}

ModelGroups::Candidates ModelGroups::candidates(std::span<const std::string> parameters) const {
  std::vector<std::size_t> all(parameters.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::size_t> own = all;
  std::erase_if(own, [&](std::size_t p) { return model_of(parameters[p]) != nullptr; });
  if (own.empty() || own.size() == all.size()) return {std::move(all), ""};
  return {std::move(own), " outside the included models"};
}

std::string label_of(const IncludedModel& model) {
  return printable(fmt::format("{} ({})", model.instance, model.subcircuit));
}

}  // namespace symsens::cli
