#include <unistd.h>

#include <cmath>
#include <iostream>
#include <limits>

#include "cli/job/command.hpp"
#include "cli/sweep/records.hpp"
#include "cli/sweep/sweep.hpp"

namespace symsens::cli {
namespace {

constexpr const char* eval_examples = R"(
Examples:
  symsens eval filter.cir
  symsens eval filter.cir --out 'V(a,b)' --out 'I(V1)' --freq 1k,10k
  symsens eval filter.cir --wrt R1,C2 --set R1=2k --format json
  symsens eval filter.cir --step R1=1k,2k --step C1=dec:10:1n:1u -o sweep.npy)";

enum class Format : std::uint8_t { table, csv, json, npy, raw };

std::vector<std::pair<std::string, std::optional<Format>>> formats() {
  using enum Format;
  return {{"table", table}, {"csv", csv}, {"json", json}, {"npy", npy}, {"raw", raw}};
}

std::vector<std::pair<std::string, std::optional<Measure>>> measures() {
  using enum Measure;
  std::vector<std::pair<std::string, std::optional<Measure>>> words;
  for (const Measure each : {absolute, semi_relative, relative, magnitude, decibel, phase})
    words.emplace_back(name_of(each), each);
  return words;
}

/// Whether higher precision takes at most about a second for all points. The operations of a point grow as
/// the number of parameters to the power 1.5, and for a Hessian also with the number of variables.
bool is_small(const Job& job, std::size_t sets) {
  constexpr double max_points = 5000;
  constexpr double max_work = 7e6;
  const auto parameters = static_cast<double>(job.circuit.parameters().size());
  const double variables =
      job.options.variables ? static_cast<double>(job.options.variables->size()) : parameters;
  const double points = static_cast<double>(sets) * static_cast<double>(job.frequencies().size());
  return points <= max_points &&
         points * std::pow(parameters, 1.5) * (job.options.order > 1 ? variables : 1) <= max_work;
}

class Eval : public Command {
 public:
  Description describe() override {
    std::vector<Flag> flags{
        choice("--format", format_, formats(), "Default: the extension of -o, or else table"),
        destination_.flag(),
        top_flag(top_, "parameters"),
        expand_flag(expanded_),
        choice("--measure", extras_.measure, measures(),
               "Also give the sensitivities in this measure. In CSV, they replace the derivatives"),
        {"--delay", "", "Also give the group delay, and with --order 2 its sensitivities",
         [this](const std::string&) { extras_.delay = true; }},
        {"--sums", "", "Also give the sums over the outputs of the squared sensitivities",
         [this](const std::string&) { extras_.sums = true; }},
        {"--precise", "",
         "Compute every point in higher precision, so that small derivatives have six correct digits too. "
         "Default: for a small table",
         [this](const std::string&) { is_precise_ = true; }},
        engine_flag(engine_),
        threads_flag(threads_, "all, if the sweep is large")};
    std::ranges::move(sets_.flags(), std::back_inserter(flags));
    return {"eval", "Print the response and its sensitivities over frequency", eval_examples,
            std::move(flags), true};
  }

  std::string run(const Job& job) const override {
    const Format format = destination_.format(format_, formats());
    if (format >= Format::npy && !destination_.file() && job.out == &std::cout && isatty(STDOUT_FILENO) != 0)
      throw UsageError("this format is not text, so it needs -o FILE");
    const Listing listing{{job, expanded_}, top_};
    const Sets sets = sets_.load(job);
    Stepper stepper(job, options_for(job, format, sets.size()), sets, threads_);
    job.log(stepper.kernel().info(), name_of(stepper.kernel().info().engine));
    Sink sink = destination_.open(job, sets_.files());
    Outcome outcome(sets);
    job.progress->begin("sweeping");
    if (format == Format::table) {
      write_tables(job, stepper, listing, sink, outcome);
    } else if (format == Format::json) {
      write_json(job, stepper, extras_, sink, outcome);
    } else {
      const RecordLayout layout{&sets, job.frequencies().size(),
                                all_columns(stepper.kernel(), stepper.shown(), extras_)};
      const RecordWriter writer = format == Format::csv   ? csv_writer(layout, sink)
                                  : format == Format::npy ? npy_writer(layout, job, sink)
                                                          : raw_writer(layout, job, sink);
      stream_records(job, stepper, layout, writer, outcome);
    }
    outcome.print_summary(job, stepper.threads());
    sink.finish();
    return {};
  }

 private:
  Options options_for(const Job& job, Format format, std::size_t sets) const {
    Options options = job.options;
    options.vary = format == Format::table || format == Format::json ? Vary::frequency : Vary::all;
    options.engine = engine_;
    options.by_s = extras_.delay;
    if (options.order == 0 && (extras_.measure || extras_.sums))
      throw UsageError("sensitivities need --order 1 or 2");
    if (options.order == 0 && extras_.delay) {
      options.order = 1;
      options.variables.emplace();
    }
    options.precise = is_precise_ || (format == Format::table && options.order > 0 && is_small(job, sets));
    return options;
  }

  void write_tables(const Job& job, Stepper& stepper, const Listing& listing, Sink& sink,
                    Outcome& outcome) const {
    const Sets& sets = stepper.sets();
    for (std::size_t set = 0; set < sets.size(); ++set) {
      job.progress->advance(set, sets.size());
      const Sweep sweep(stepper.at(set), stepper.shown(), job.frequencies(), Sweep::Window::whole);
      sweep.add_to(outcome, set);
      if (set == 0 && !sets.names().empty()) sink.write(printable(job.circuit.title()) + '\n');
      const std::string step = fmt::format("Step {} of {}: {}", set + 1, sets.size(), sets.in_words(set));
      sink.write(sets.names().empty() ? as_table(sweep, extras_, job.circuit.title(), listing)
                                      : '\n' + as_table(sweep, extras_, step, listing));
    }
  }

  std::optional<Format> format_;
  Destination destination_;
  SetRequest sets_;
  Extras extras_;
  std::size_t top_ = default_top;
  std::vector<std::string> expanded_;
  bool is_precise_ = false;
  Engine engine_ = Engine::automatic;
  std::optional<std::size_t> threads_;
};

}  // namespace

std::unique_ptr<Command> eval_command() { return std::make_unique<Eval>(); }

}  // namespace symsens::cli
