#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <array>
#include <ostream>

#include "cli/job/request.hpp"
#include "cli/manual.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

constexpr int success = 0;
constexpr int input_error = 1;
constexpr int usage_error = 2;

constexpr const char* overview = R"(
Examples:
  symsens eval filter.cir --out 'V(out)' --freq 1k,10k
  symsens report filter.cir --tol 'R*=1%' --tol 'C*=5%' -o filter.html
  symsens emit filter.cir --name filter -o generated

'symsens COMMAND --help' lists a command's flags.
The exit code is 0 on success, 1 for an error in the input, and 2 for a usage error.)";

void add_flag(CLI::App& app, const Flag& flag, const std::string& group) {
  if (flag.placeholder.empty()) {
    app.add_flag_callback(flag.names, [flag] { flag.take({}); }, flag.help)->group(group);
    return;
  }
  const auto take_all = [flag](const CLI::results_t& values) {
    const std::string name = flag.names.substr(flag.names.rfind(',') + 1);
    if (values.size() > 1 && !flag.is_repeatable) throw UsageError(name + " may be given only once");
    try {
      for (const std::string& value : values) flag.take(value);
    } catch (const UsageError& error) {
      throw UsageError(name + ": " + error.what());
    }
    return true;
  };
  app.add_option(flag.names, take_all, flag.help)->type_name(flag.placeholder)->take_all()->group(group);
}

class Program {
 public:
  Program() {
    app_.set_version_flag("--version", "symsens " SYMSENS_VERSION);
    app_.add_flag("--manual", wants_manual_, "Print the man page, in roff");
    app_.require_subcommand(0, 1);
    app_.get_formatter()->label("SUBCOMMAND", "COMMAND");
    for (const auto& command : commands_) add(*command);
    app_.footer(overview);
  }

  /// Returns the text for standard output.
  std::string run(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err,
                  bool err_is_terminal) {
    try {
      app_.parse(std::vector(arguments.rbegin(), arguments.rend()));
    } catch (const CLI::CallForHelp&) {
      return app_.help();
    } catch (const CLI::CallForVersion& version) {
      return std::string(version.what()) + '\n';
    } catch (const CLI::ParseError& error) {
      throw UsageError(error.what());
    }
    if (wants_manual_) return manual_page();
    if (chosen_ == nullptr) throw UsageError("a command is needed, as in 'symsens eval FILE'");
    request_.options.operating_point = chosen_->wants_dc_values();
    if (request_.options.operating_point && request_.options.hold_bias)
      throw UsageError("--hold-bias does not apply to DC values, which are the operating point itself");
    Progress progress(err, err_is_terminal);
    if (auto text = chosen_->run_on_file(request_.path, request_.reading, progress)) return std::move(*text);
    const Job job = request_.load(progress, out);
    warn_of_scales(job, arguments);
    if (!takes_steps_) note_steps(job);
    return request_.stage ? dump(job.circuit, job.options, *request_.stage) : chosen_->run(job);
  }

  std::string help_call() const {
    const auto named = app_.get_subcommands();
    return "symsens " + (named.empty() ? "" : named.front()->get_name() + ' ') + "--help";
  }

 private:
  std::string manual_page() {
    std::vector<Flag> shared = request_.flags();
    shared.push_back(request_.verbose_flag());
    return manual(SYMSENS_VERSION, support::transformed(commands_, &Command::describe), shared);
  }

  void add(Command& command) {
    const Description description = command.describe();
    CLI::App& app = *app_.add_subcommand(description.name, description.summary);
    app.group("Commands")->footer(description.examples);
    app.add_option("FILE", request_.path, "A SPICE netlist or an LTspice schematic")
        ->required()
        ->type_name("");
    for (const Flag& flag : description.flags) add_flag(app, flag, "Options");
    add_flag(app, request_.verbose_flag(), "Options");
    for (const Flag& flag : request_.flags()) add_flag(app, flag, "Options of all commands");
    app.callback([this, &command, takes_steps = description.takes_steps] {
      chosen_ = &command;
      takes_steps_ = takes_steps;
    });
  }

  std::array<std::unique_ptr<Command>, 13> commands_{
      eval_command(),    op_command(),        mc_command(),     tolerance_command(), report_command(),
      formula_command(), poles_command(),     reduce_command(), explain_command(),   emit_command(),
      bench_command(),   linearize_command(), netlist_command()};
  const Command* chosen_ = nullptr;
  bool takes_steps_ = false;
  bool wants_manual_ = false;
  Request request_;
  CLI::App app_{"Compiles a linear circuit to its response and sensitivities.", "symsens"};
};

}  // namespace

int run(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err,
        bool err_is_terminal) {
  Program program;
  try {
    if (out << program.run(arguments, out, err, err_is_terminal) << std::flush) return success;
    err << "symsens: error: cannot write to standard output\n";
  } catch (const UsageError& error) {
    err << "symsens: error: " << error.what() << "\n  help: see '" << program.help_call() << "'\n";
    return usage_error;
  } catch (const Error& error) {
    err << error.what() << '\n';
  } catch (const std::bad_alloc&) {
    err << "symsens: error: out of memory\n  help: ask for fewer frequencies, outputs or parameters\n";
  } catch (const std::exception& error) {
    err << "symsens: internal error: " << error.what() << '\n';
  }
  return input_error;
}

}  // namespace symsens::cli
