#include <fmt/core.h>

#include <cmath>

#include "cli/job/destination.hpp"
#include "cli/report/findings.hpp"
#include "cli/statistics/sampling.hpp"

namespace symsens::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* report_examples = R"(
Examples:
  symsens report filter.cir --tol 'R*=1%' --tol 'C*=5%' --limit 'db > -1 @ :1k' -o filter.html
  symsens report filter.cir --svg plots)";

/// Empty if the formula would not fit on a screen, or if the circuit has no formula, as with switches.
std::string short_formula(const Job& job, const std::string& output) {
  constexpr std::size_t max_parameters = 40;
  constexpr std::size_t max_characters = 1000;
  if (job.circuit.parameters().size() > max_parameters) return {};
  Options options = job.options;
  options.outputs = {output};
  options.variables.reset();
  options.method = Method::automatic;
  for (const Style style : {Style::expanded, Style::sequence}) {
    try {
      std::string text = formula(job.circuit, options, {.style = style, .most_terms = 24});
      if (text.size() <= max_characters) return text;
    } catch (const Error&) {
      continue;
    }
  }
  return {};
}

/// The first line of each warning and note, without the file name and line number.
std::vector<std::string> caveats_in(std::span<const std::string> printed) {
  std::vector<std::string> caveats;
  for (const std::string& message : printed) {
    for (const std::string_view mark : {": warning: ", ": note: "}) {
      const std::size_t at = message.find(mark);
      if (at >= message.find('\n')) continue;
      const std::size_t start = at + mark.size();
      const std::string caveat = "Note: " + message.substr(start, message.find('\n') - start) + '.';
      if (std::ranges::count(caveats, caveat) == 0) caveats.push_back(caveat);
    }
  }
  return caveats;
}

std::vector<OutputFile> pictures_in(const fs::path& folder, const Findings& findings) {
  using Draw = std::string (*)(const Findings&, std::size_t);
  constexpr auto of_each_output =
      std::to_array<std::pair<const char*, Draw>>({{"bode", bode_picture},
                                                   {"spread", spread_picture},
                                                   {"sensitivity", sensitivity_picture},
                                                   {"ranking", ranking_picture},
                                                   {"histogram", histogram_picture}});
  const Study& study = findings.tally.study();
  std::vector<OutputFile> files;
  for (std::size_t o = 0; o < study.outputs.size(); ++o) {
    for (const auto& [name, draw] : of_each_output)
      files.push_back({folder / fmt::format("{}{}.svg", name, o == 0 ? "" : fmt::format("-{}", o + 1)),
                       draw(findings, o)});
  }
  for (std::size_t l = 0; l < study.limits.size(); ++l)
    files.push_back({folder / fmt::format("limit-{}.svg", l + 1), limit_picture(findings, l)});
  return files;
}

class Report : public Command {
 public:
  Description describe() override {
    std::vector<Flag> flags = sampling_.flags();
    flags.push_back(page_.flag("-o,--file", "Write the page here instead of to standard output"));
    flags.push_back({"--svg", "DIR",
                     "Write the plots into this folder; the page is then written only with -o",
                     [this](const std::string& path) { folder_ = path; }});
    flags.push_back(expand_flag(expanded_));
    return {"report", "Make an HTML page of the tolerances, the yield and the most important parts",
            report_examples, std::move(flags)};
  }

  std::string run(const Job& given) const override {
    if (sampling_.samples() == 0) throw UsageError("--samples: expected a count above 0");
    page_.protect(given);
    const Findings findings = findings_of(with_tolerances(given));
    given.progress->begin("drawing");
    std::vector<OutputFile> files = folder_ ? pictures_in(*folder_, findings) : std::vector<OutputFile>();
    if (page_.file()) files.push_back({*page_.file(), page_of(findings)});
    write_whole_files(files);
    return files.empty() ? page_of(findings) : "";
  }

 private:
  /// If no part has a tolerance, gives 1 % to every parameter, so that the report can still rank the parts.
  static Job with_tolerances(Job job) {
    if (!job.circuit.parts().empty() || job.circuit.parameters().empty()) return job;
    job.warn("no part has a tolerance, so every parameter is given 1 %");
    job.reading.tolerances.push_back({"*", {0.01}});
    for (const Parameter& parameter : job.circuit.parameters()) {
      const double size = std::abs(parameter.nominal.value_or(1));
      if (size == 0 || (parameter.is_coupling && 1.01 * size > 1))
        job.reading.tolerances.push_back({parameter.name, {}});
    }
    job.circuit = Circuit::restore(job.circuit.snapshot(), job.reading);
    return job;
  }

  Findings findings_of(const Job& job) const {
    ModelGroups groups(job, expanded_);
    const MonteCarlo monte_carlo = sampling_.prepare(job, sampling_.samples());
    const Study& study = monte_carlo.study();
    Options options = job.options;
    options.outputs = study.outputs;
    options.frequencies = study.frequencies;
    Findings findings{job.circuit, std::move(groups),
                      sampling_.run(job, monte_carlo, {0, sampling_.samples()}),
                      analyse_tolerances(job.circuit, options)};
    Sampling::report_points(job, findings.tally);
    for (const std::string& warning : findings.gain.info.warnings) {
      if (std::ranges::count(monte_carlo.info().warnings, warning) == 0) job.progress->print(warning);
    }
    if (std::ranges::count(study.limits, Observable::phase, &Limit::observable) > 0)
      findings.phase = analyse_tolerances(job.circuit, options, {Observable::phase});
    findings.formula = short_formula(job, study.outputs.front());
    findings.caveats = caveats_in(job.progress->printed());
    return findings;
  }

  Sampling sampling_;
  std::vector<std::string> expanded_;
  Destination page_;
  std::optional<fs::path> folder_;
};

}  // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<Report>(); }

}  // namespace symsens::cli
