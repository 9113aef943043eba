// The interface of a command. Each command has its own file, and describes its flags as plain data.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "cli/io/progress.hpp"
#include "symsens/symsens.hpp"

namespace symsens::cli {

/// An error on the command line, as opposed to an error in the netlist.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Flag {
  /// Such as "-o,--directory".
  std::string names;
  /// The name of the value in the help text. Empty for a flag without a value.
  std::string placeholder;
  std::string help;
  /// Receives each value as it was typed. May throw UsageError.
  std::function<void(const std::string&)> take;
  bool is_repeatable = false;
};

/// A flag whose value is one of `words`. The matching value is stored in `target`.
template <class Value>
Flag choice(std::string names, Value& target, std::vector<std::pair<std::string, Value>> words,
            std::string help) {
  std::string all;
  for (const auto& word : words) all += (all.empty() ? "" : "|") + word.first;
  auto take = [&target, all, words = std::move(words)](const std::string& given) {
    const auto found = std::ranges::find(words, given, &std::pair<std::string, Value>::first);
    if (found == words.end()) throw UsageError("expected " + all + ", not '" + given + "'");
    target = found->second;
  };
  return {std::move(names), all, std::move(help), std::move(take)};
}

/// The flags of the commands that run a kernel.
Flag engine_flag(Engine& target);
Flag threads_flag(std::optional<std::size_t>& target, const std::string& fallback);

/// The flag --top, for tables that rank `things`.
inline constexpr std::size_t default_top = 20;
Flag top_flag(std::size_t& target, const std::string& things);

/// A count above 0, or `all` for the word "all". Throws UsageError.
std::size_t count_from(const std::string& text, std::size_t all);

/// A netlist that has been read, with the options from the flags that all commands share.
struct Job {
  std::string path;
  Circuit circuit;
  Options options;
  /// When reading began.
  std::chrono::steady_clock::time_point start;
  /// All output to standard error goes through this object.
  Progress* progress = nullptr;
  bool is_verbose = false;
  /// For reading the netlist again with other values.
  ReadOptions reading;
  /// Standard output, for a Sink.
  std::ostream* out = nullptr;

  /// The frequencies of --freq, or else of the .ac card. Throws Error if there are none.
  const std::vector<double>& frequencies() const;
  /// An error or a warning about the netlist as a whole.
  [[noreturn]] void fail(const std::string& message, const std::string& remedy) const;
  void warn(const std::string& message) const;
  /// For a nonlinear circuit, says that the command's result holds the operating point.
  void note_small_signal() const;
  /// These functions print only with --verbose. A kernel's warnings are always printed.
  void log(const std::string& name, const std::string& value) const;
  void log(const KernelInfo& info, std::string_view engine) const;
  void log(const BatchReport& report, std::size_t points, std::size_t threads) const;
};

struct Description {
  std::string name;
  std::string summary;
  /// Printed at the end of the command's help.
  std::string examples;
  /// The command's own flags. They store their values in the Command object.
  std::vector<Flag> flags;
  /// Whether the command evaluates each value of the `.step` cards.
  bool takes_steps = false;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual Description describe() = 0;
  /// Whether the outputs are values of the operating point. It is asked after the flags have been read.
  virtual bool wants_dc_values() const { return false; }
  /// A command that needs no circuit returns its text for standard output here. The circuit is then not read.
  virtual std::optional<std::string> run_on_file(const std::string& /*path*/, const ReadOptions& /*reading*/,
                                                 Progress& /*progress*/) const {
    return std::nullopt;
  }
  /// Returns the text for standard output, so that nothing is printed after an error. Results of unlimited
  /// size are written to a Sink instead.
  virtual std::string run(const Job& job) const = 0;
};

std::unique_ptr<Command> eval_command();
std::unique_ptr<Command> op_command();
std::unique_ptr<Command> mc_command();
std::unique_ptr<Command> tolerance_command();
std::unique_ptr<Command> report_command();
std::unique_ptr<Command> formula_command();
std::unique_ptr<Command> reduce_command();
std::unique_ptr<Command> explain_command();
std::unique_ptr<Command> poles_command();
std::unique_ptr<Command> linearize_command();
std::unique_ptr<Command> netlist_command();
std::unique_ptr<Command> emit_command();
std::unique_ptr<Command> bench_command();

}  // namespace symsens::cli
