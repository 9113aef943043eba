#include "cli/io/input_file.hpp"
#include "cli/io/spelling.hpp"
#include "cli/job/request.hpp"
#include "cli/statistics/printers.hpp"
#include "cli/statistics/sampling.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* mc_examples = R"(
Examples:
  symsens mc filter.cir --tol 'R*=1%' --tol 'C*=5%:gauss' --samples 100k
  symsens mc filter.cir --limit '-1 < db < 0.5 @ :1k' --limit 'db < -40 @ 10k:' --failures bad.csv
  symsens mc amplifier.cir --op --out 'V(out)' --tol 'Q*.is=2%:gauss'
  symsens eval filter.cir --sets bad.csv)";

std::vector<double> percentiles_from(const std::string& list) {
  return support::transformed(items_of(list), [](const std::string& item) {
    const double percent = number_from(item.ends_with('%') ? item.substr(0, item.size() - 1) : item);
    if (percent < 0 || percent > 100)
      throw UsageError(fmt::format("expected a percentile from 0 to 100, not '{}'", item));
    return percent;
  });
}

/// Writes the CSV header, and returns a function that writes the row of one sample.
std::function<void(std::uint64_t)> failure_writer(const MonteCarlo& monte_carlo, Sink& sink) {
  sink.write("sample," + csv_line(support::transformed(monte_carlo.study().parts, &Part::name)));
  return [&](std::uint64_t number) {
    sink.write(fmt::format("{},{}", number, csv_line(monte_carlo.sample(number))));
  };
}

class Mc : public Command {
 public:
  Description describe() override {
    using Text = const std::string&;
    std::vector<Flag> flags = sampling_.flags();
    flags.insert(
        flags.end(),
        {{"--op", "", "The outputs are DC values, as for 'symsens op'", [this](Text) { is_dc_ = true; }},
         {"--percentiles", "P,...", "The percentiles to report. Default: 1,50,99",
          [this](Text list) { percentiles_ = percentiles_from(list); }},
         choice("--format", format_, text_formats(), "Default: the extension of -o, or else table"),
         results_.flag(),
         expand_flag(expanded_),
         failures_.flag("--failures", "Write the samples that fail a limit, for eval --sets"),
         {"--first", "K", "The number of the first sample. Default: 0",
          [this](Text text) { first_ = whole_number_from(text); }},
         saved_.flag("--save", "Write the run in the form that --merge reads"),
         {"--merge", "FILE,...", "Merge these saved runs. --samples then defaults to 0",
          [this](Text list) { std::ranges::copy(items_of(list), std::back_inserter(merged_)); }, true}});
    return {"mc", "Run a Monte Carlo analysis, for statistics and yield", mc_examples, std::move(flags)};
  }

  bool wants_dc_values() const override { return is_dc_; }

  std::string run(const Job& job) const override {
    if (failures_.file() && sampling_.limits().empty()) throw UsageError("--failures needs a --limit");
    const SampleRange range{first_, sampling_.samples(merged_.empty())};
    if (range.count == 0 && merged_.empty()) throw UsageError("--samples: expected a count above 0");
    const ModelGroups groups(job, expanded_);
    const MonteCarlo monte_carlo = prepare(job, range.count);
    Tally tally = merged_runs(monte_carlo, range);
    if (failures_.file() && tally.yield().passed < tally.samples())
      job.warn("--failures lists only the new samples, and not those of the merged runs");

    std::vector<fs::path> taken = merged_;
    const auto open = [&](const Destination& destination, std::span<const fs::path> protected_files) {
      Sink sink = destination.open(job, protected_files);
      if (destination.file()) taken.push_back(*destination.file());
      return sink;
    };
    Sink results = open(results_, taken);
    Sink failures = open(failures_, taken);
    // --save may name a file that --merge has read.
    Sink saved = open(saved_, std::span(taken).subspan(merged_.size()));
    tally.merge(sampling_.run(job, monte_carlo, range,
                              failures_.file() ? failure_writer(monte_carlo, failures) : nullptr));
    Sampling::report_points(job, tally);
    if (saved_.file()) saved.write(tally.save());
    results.write(
        print_tally(tally, job.circuit, groups, percentiles_, results_.format(format_, text_formats())));
    Sink::finish(std::array{&results, &failures, &saved});
    return {};
  }

 private:
  /// Runs of earlier versions always held the operating point, and left out a stop frequency that is not on
  /// the grid of its sweep. The new samples must do as the saved runs did.
  MonteCarlo prepare(Job job, std::uint64_t samples) const {
    if (merged_.empty() || is_dc_) return sampling_.prepare(job, samples);
    std::optional<Tally> saved;
    try {
      saved = Tally::load(read_input_file(merged_.front()));
    } catch (const std::invalid_argument&) {
      return sampling_.prepare(job, samples);  // merged_runs() reports the file.
    }
    if (job.circuit.is_nonlinear() && !job.options.hold_bias && !saved->solves_bias()) {
      job.options.hold_bias = true;
      job.warn(
          "the saved runs did not solve for the operating point of each sample, so this run holds that point "
          "too");
    }
    std::vector<double> hertz =
        job.options.frequencies.empty() ? job.circuit.frequencies() : std::vector<double>();
    const auto is_saved = [&](double f) { return std::ranges::count(saved->study().frequencies, f) > 0; };
    if (hertz.size() > 1 && std::ranges::find_if_not(hertz, is_saved) == hertz.end() - 1) {
      job.warn(
          fmt::format("the saved runs do not have the last frequency, {} Hz, so this run leaves it out too",
                      hertz.back()));
      hertz.pop_back();
      job.options.frequencies = std::move(hertz);
    }
    return sampling_.prepare(job, samples);
  }

  /// Called before sampling, so that a bad file is reported at once.
  Tally merged_runs(const MonteCarlo& monte_carlo, SampleRange fresh) const {
    Tally tally = monte_carlo.run({});
    for (const fs::path& path : merged_) {
      const support::Span where{std::make_shared<support::SourceFile>(support::SourceFile{path.string()})};
      try {
        tally.merge(Tally::load(read_input_file(path)));
      } catch (const std::invalid_argument& fault) {
        support::fail(
            where, fault.what(),
            "merge only files that --save wrote for the same netlist and flags, and name each file once");
      }
      for (const SampleRange& saved : tally.ranges()) {
        if (std::max(saved.first, fresh.first) >=
            std::min(saved.first + saved.count, fresh.first + fresh.count))
          continue;
        support::fail(where, "this saved run already contains some of the new samples",
                      fmt::format("continue with --first {}",
                                  tally.ranges().back().first + tally.ranges().back().count));
      }
    }
    return tally;
  }

  Sampling sampling_;
  bool is_dc_ = false;
  std::vector<double> percentiles_{1, 50, 99};
  std::optional<TextFormat> format_;
  std::vector<std::string> expanded_;
  Destination results_;
  Destination failures_;
  Destination saved_;
  std::uint64_t first_ = 0;
  std::vector<fs::path> merged_;
};

}  // namespace

std::unique_ptr<Command> mc_command() { return std::make_unique<Mc>(); }

}  // namespace symsens::cli
