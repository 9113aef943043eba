#include "cli/job/command.hpp"

#include <fmt/core.h>

#include <charconv>

namespace symsens::cli {

std::size_t count_from(const std::string& text, std::size_t all) {
  if (text == "all") return all;
  std::size_t count = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr != end || count == 0) {
    throw UsageError(fmt::format("expected a count above 0 or 'all', not '{}'", text));
  }
  return count;
}

Flag engine_flag(Engine& target) {
  return choice(
      "--engine", target,
      {{"auto", Engine::automatic}, {"native", Engine::native}, {"interpreter", Engine::interpreter}},
      "Run the kernel as machine code, or in the interpreter. Default: auto");
}

Flag threads_flag(std::optional<std::size_t>& target, const std::string& fallback) {
  return {"--threads", "N|all", "The number of threads, at most one per core. Default: " + fallback,
          [&target](const std::string& text) { target = count_from(text, 0); }};
}

Flag top_flag(std::size_t& target, const std::string& things) {
  return {"--top", "N|all", fmt::format("How many {} the table ranks. Default: {}", things, default_top),
          [&target](const std::string& text) {
            target = count_from(text, std::numeric_limits<std::size_t>::max());
          }};
}

const std::vector<double>& Job::frequencies() const {
  return options.frequencies.empty() ? circuit.required_frequencies() : options.frequencies;
}

void Job::fail(const std::string& message, const std::string& remedy) const {
  throw Error(fmt::format("{}:1:1: error: {}\n  help: {}", path, message, remedy));
}

void Job::warn(const std::string& message) const {
  progress->print(fmt::format("{}:1:1: warning: {}\n", path, message));
}

void Job::note_small_signal() const {
  if (!circuit.is_nonlinear()) return;
  progress->print(fmt::format(
      "{}:1:1: note: this result describes the small-signal circuit at the nominal operating point\n"
      "  help: eval, tolerance, poles and mc include the shift of the operating point\n",
      path));
}

void Job::log(const std::string& name, const std::string& value) const {
  if (is_verbose) progress->print(fmt::format("{}: {}\n", name, value));
}

void Job::log(const KernelInfo& info, std::string_view engine) const {
  for (const std::string& warning : info.warnings) progress->print(warning);
  log("method", std::string(name_of(info.method)));
  log("engine", std::string(engine));
  const bool is_grid = info.frequency_operations > 0;
  std::string operations = fmt::format("{} per point", info.operations);
  if (info.set_up_operations > 0)
    operations += fmt::format(", and {} once for {}", info.set_up_operations,
                              info.solves_bias || is_grid ? "each set of parameters" : "the sweep");
  if (is_grid) operations += fmt::format(", and {} once for each frequency", info.frequency_operations);
  log("operations", operations);
  if (is_grid) log("form", std::string(name_of(info.grid_form)));
  for (const std::string& reason : info.reasons) log("reason", reason);
}

void Job::log(const BatchReport& report, std::size_t points, std::size_t threads) const {
  log("threads", std::to_string(threads));
  log("points", fmt::format("{}, of which {} recomputed and {} singular", points, report.recomputed(),
                            report.singular));
}

}  // namespace symsens::cli
