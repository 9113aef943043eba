#include "cli/sweep/stepper.hpp"

#include <fmt/core.h>

#include "support/diagnostic.hpp"
#include "support/ranges.hpp"
#include "support/tuning.hpp"

namespace symsens::cli {
namespace {

/// With fewer frequencies, one call per set would leave SIMD lanes unused, and the overhead of the call would
/// dominate.
constexpr std::size_t min_frequencies_per_call = 64;
/// With fewer sets, deriving the coefficients of s takes longer than it saves.
constexpr std::size_t min_sets_for_coefficients = 10'000;
/// The results of at least 32 sets of a grid are in memory together.
constexpr std::size_t max_reals_per_grid_set = std::size_t{1} << 17U;
constexpr std::size_t max_kept_kernels = 64;
constexpr std::size_t max_warnings = 20;

std::size_t threads_for(const Kernel& kernel, std::size_t points) {
  return points < tuning::batch::min_operations_for_threads / (kernel.info().operations + 1) ? 1 : 0;
}

/// A grid must save more time than the derivation of its form takes. Its results are transposed, so each
/// point must have few of them.
bool suits_grid(const Circuit& circuit, const Options& options, std::size_t sets, std::size_t frequencies) {
  constexpr std::size_t min_sets = 64;
  constexpr double min_points_times_parameters = 2e7;
  constexpr std::size_t max_differentiated = 16;
  const std::size_t parameters = circuit.parameters().size();
  const std::size_t variables = options.variables ? options.variables->size() : parameters;
  return sets >= min_sets &&
         static_cast<double>(sets * frequencies) * static_cast<double>(parameters) >=
             min_points_times_parameters &&
         (options.order == 0 || (variables <= max_differentiated && !options.by_s));
}

/// A setting can be impossible as a parameter, such as a resistance of a model that is nominally zero. Each
/// of its steps is then read again.
Circuit with_settings_as_parameters(const Circuit& circuit, const std::vector<std::string>& names) try {
  return circuit.with_parameters(names);
} catch (const Error&) {
  return circuit;
}

/// A setting of 0 can select other equations of a model, and a negative setting can be an error. A kernel can
/// do neither, so this tries whether it has an operating point at such values.
bool is_beyond_kernel(const Circuit& circuit, const std::string& name, std::span<const double> values) {
  const std::string folded = support::fold_case(name);
  if (!circuit.is_nonlinear() || values.front() > 0 || folded == "temp" || folded.ends_with(".dc"))
    return false;
  const Kernel kernel = compile(circuit, {.variables = {{name}},
                                          .order = 0,
                                          .vary = Vary::frequency,
                                          .engine = Engine::interpreter,
                                          .operating_point = true});
  Workspace workspace = kernel.workspace();
  std::vector<double> results(kernel.layout().size());
  const double hertz = 0;
  return std::ranges::any_of(std::array{values.front(), 0.0}, [&](double value) {
    return std::ranges::binary_search(values, value) &&
           kernel.sweep({1, &hertz, &value, results.data()}, workspace).singular > 0;
  });
}

bool is_used(const std::string& name, std::span<const std::string> parameters, const Circuit& circuit) {
  return name.find('.') != std::string::npos || std::ranges::count(parameters, name) > 0 ||
         std::ranges::count(circuit.constants(), name) > 0 || circuit.is_live(name);
}

void replace_setting(ReadOptions& reading, const std::string& name, double value) {
  std::erase_if(reading.settings,
                [&](const auto& old) { return support::fold_case(old.first) == support::fold_case(name); });
  reading.settings.emplace_back(name, value);
}

}  // namespace

Stepper::Stepper(const Job& job, Options options, const Sets& sets, std::optional<std::size_t> threads)
    : job_(&job),
      sets_(&sets),
      options_(std::move(options)),
      threads_(threads),
      values_(sets.names().size()),
      warned_(job.circuit.warnings().begin(), job.circuit.warnings().end()) {
  const Circuit circuit = classify_names();
  const std::size_t frequencies = job.frequencies().size();
  options_.expected_points = frequencies * (has_one_kernel() ? sets.size() : 1);
  if (options_.vary == Vary::all && has_one_kernel() &&
      suits_grid(circuit, options_, sets.size(), frequencies)) {
    options_.vary = Vary::grid;
  } else if (!has_one_kernel() || sets.size() == 1 || frequencies >= min_frequencies_per_call) {
    options_.vary = Vary::frequency;
  }
  if (runs_grid() || (mixes_sets() && sets.size() >= min_sets_for_coefficients))
    options_.points_per_set = frequencies;
  nominal_ = compiled(circuit, options_);
  if (runs_grid() && frequencies * kernel().layout().size() > max_reals_per_grid_set)
    options_.vary = Vary::frequency;
  warned_.insert(kernel().info().warnings.begin(), kernel().info().warnings.end());
  options_.on_step = {};
}

/// Divides the stepped names into kernel inputs and names that need the netlist to be read again. Returns the
/// circuit with a value for each stepped symbol.
Circuit Stepper::classify_names() {
  const bool holds_bias = options_.hold_bias;
  // In a linear circuit, a step of the temperature changes the nominal values of elements, to which the
  // derivatives refer.
  Circuit circuit = holds_bias || !job_->circuit.is_nonlinear()
                        ? job_->circuit
                        : with_settings_as_parameters(job_->circuit, sets_->names());
  const std::vector<Parameter> own = circuit.parameters();
  const std::vector<std::string> possible = parameter_names(circuit);
  if (!options_.variables) options_.variables = common_parameters(own);
  std::vector<std::string>& variables = *options_.variables;
  shown_ = variables.size();
  sets_->fill(0, values_);
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const std::string& name = sets_->names()[i];
    const auto parameter = std::ranges::find(own, name, &Parameter::name);
    if (parameter != own.end() && !parameter->nominal) circuit.set(name, values_[i]);
    // A name that the circuit does not use only counts the runs of random values.
    if (!is_used(name, possible, circuit)) continue;
    if (holds_bias ? std::ranges::count(possible, name) == 0
                   : !circuit.is_live(name) || (parameter == own.end() && !sets_->is_drawn(i) &&
                                                is_beyond_kernel(circuit, name, sets_->values_of(i)))) {
      reread_.push_back(i);
      continue;
    }
    const auto variable = std::ranges::find(variables, support::fold_case(name),
                                            [](const std::string& x) { return support::fold_case(x); });
    live_.emplace_back(i, variable - variables.begin());
    if (variable == variables.end()) variables.push_back(name);
  }
  return circuit;
}

/// A step can select another subcircuit or model. Only the parameters that all steps have get derivatives.
std::vector<std::string> Stepper::common_parameters(std::span<const Parameter> own) const {
  std::vector<std::string> names = support::transformed(own, &Parameter::name);
  const Circuit& nominal = job_->circuit;
  for (std::size_t i = 0; i < sets_->names().size() && options_.order > 0; ++i) {
    const std::string& name = sets_->names()[i];
    if (name == "temp" || std::ranges::count(nominal.constants(), name) == 0 || nominal.is_live(name))
      continue;
    const std::vector<double> values = sets_->values_of(i);
    if (values.size() > max_kept_kernels) continue;
    for (const double value : values) {
      ReadOptions reading = job_->reading;
      replace_setting(reading, name, value);
      try {
        const Circuit step = Circuit::restore(nominal.snapshot(), reading);
        const std::vector<std::string> listed = support::transformed(step.parameters(), &Parameter::name);
        const std::set<std::string> present(listed.begin(), listed.end());
        std::erase_if(names, [&](const std::string& each) { return !present.contains(each); });
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the step itself reports the error.
      }
    }
  }
  if (names.size() < own.size())
    job_->warn(fmt::format("{} parameters do not exist in every step, so they get no derivatives",
                           own.size() - names.size()));
  return names;
}

std::unique_ptr<Setting> Stepper::compiled(const Circuit& circuit, const Options& options) const {
  const Kernel kernel = compile(circuit, options);
  return std::make_unique<Setting>(
      Setting{kernel, kernel.workspace(threads_.value_or(threads_for(kernel, *options.expected_points))),
              kernel.nominal(), options.precise});
}

void Stepper::print_new_warnings(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) {
    if (warned_.size() < job_->circuit.warnings().size() + max_warnings && warned_.insert(warning).second)
      job_->progress->print(warning);
  }
}

Setting& Stepper::read_again(std::size_t set) try {
  const std::vector<double> key = support::transformed(reread_, [&](std::size_t i) { return values_[i]; });
  if (const auto kept = others_.find(key); kept != others_.end()) return *kept->second;
  // Keep the first kernels, because a nested sweep needs them again first.
  if (others_.size() == max_kept_kernels) others_.erase(std::prev(others_.end()));
  ReadOptions reading = job_->reading;
  for (const std::size_t i : reread_) replace_setting(reading, sets_->names()[i], values_[i]);
  // A small-signal element can vanish in a step. Without derivatives, the kernel does not need its parameter.
  Options options = options_;
  if (options.order == 0)
    options.variables =
        support::transformed(live_, [&](const auto& each) { return sets_->names()[each.first]; });
  reading.parameters = *options.variables;
  Circuit circuit = Circuit::restore(job_->circuit.snapshot(), reading);
  for (const auto& [i, p] : live_) circuit.set(sets_->names()[i], kernel().nominal()[p]);
  print_new_warnings(circuit.warnings());
  Setting& setting = *(others_[key] = compiled(circuit, options));
  print_new_warnings(setting.kernel.info().warnings);
  return setting;
} catch (const Error& error) {
  throw Error(fmt::format("{}\n  note: this is in the step with {}", error.what(), sets_->in_words(set)));
}

Setting& Stepper::nominal() {
  nominal_->parameters = kernel().nominal();
  return *nominal_;
}

Setting& Stepper::at(std::size_t set) {
  sets_->fill(set, values_);
  Setting& setting = has_one_kernel() ? *nominal_ : read_again(set);
  const bool has_only_live = !has_one_kernel() && options_.order == 0;
  for (std::size_t k = 0; k < live_.size(); ++k)
    setting.parameters[has_only_live ? k : live_[k].second] = values_[live_[k].first];
  return setting;
}

}  // namespace symsens::cli
