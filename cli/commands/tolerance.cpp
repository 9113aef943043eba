#include <fmt/core.h>

#include <cmath>

#include "cli/statistics/printers.hpp"

namespace symsens::cli {
namespace {

constexpr const char* tolerance_examples = R"(
Examples:
  symsens tolerance filter.cir --tol 'R*=1%' --tol 'C*=5%' --freq dec:10:100:1k
  symsens tolerance filter.cir --of phase --freq 1k --corners worst.csv
  symsens eval filter.cir --sets worst.csv)";

void report_undefined_points(const Job& job, const ToleranceAnalysis& analysis) {
  std::size_t gaps = 0;
  for (const std::vector<Spread>& spreads : analysis.spreads)
    gaps += std::ranges::count_if(spreads, [](const Spread& spread) { return std::isnan(spread.nominal); });
  if (gaps == analysis.outputs.size() * analysis.frequencies.size()) {
    job.fail("the nominal response is zero or singular, so its magnitude and phase have no derivatives",
             "use 'symsens mc', which does not need derivatives");
  }
  if (gaps > 0)
    job.warn(
        fmt::format("the nominal response is zero or singular at {} points, which have no results", gaps));
}

class Tolerances : public Command {
 public:
  Description describe() override {
    using enum Observable;
    return {"tolerance",
            "Estimate the effect of the tolerances from the derivatives, and rank the parts",
            tolerance_examples,
            {choice("--of", wanted_.observable, {{"db", decibel}, {"mag", magnitude}, {"phase", phase}},
                    "What to analyse. Default: db"),
             choice("--model", wanted_.second_order, {{"linear", false}, {"quadratic", true}},
                    "Whether to use the Hessian. Default: quadratic up to 200 parts"),
             top_flag(top_, "parts"), expand_flag(expanded_),
             choice("--format", format_, text_formats(), "Default: the extension of -o, or else table"),
             results_.flag(),
             corners_.flag("--corners", "Write the worst cases at each frequency, for eval --sets")}};
  }

  std::string run(const Job& job) const override {
    const Listing listing{{job, expanded_}, top_};
    Sink results = results_.open(job);
    Sink corners = corners_.open(
        job, results_.file() ? std::vector{*results_.file()} : std::vector<std::filesystem::path>());
    const ToleranceAnalysis analysis = analyse_tolerances(job.circuit, job.options, wanted_);
    job.log(analysis.info, name_of(analysis.info.engine));
    if (!analysis.has_second_order && !wanted_.second_order)
      job.warn("the model is linear because there are many parts; --model quadratic uses the Hessian anyway");
    report_undefined_points(job, analysis);
    results.write(print_analysis(analysis, job.circuit, listing, results_.format(format_, text_formats())));
    if (corners_.file()) corners.write(print_corners(analysis));
    Sink::finish(std::array{&results, &corners});
    return {};
  }

 private:
  ToleranceOptions wanted_;
  std::size_t top_ = default_top;
  std::vector<std::string> expanded_;
  std::optional<TextFormat> format_;
  Destination results_;
  Destination corners_;
};

}  // namespace

std::unique_ptr<Command> tolerance_command() { return std::make_unique<Tolerances>(); }

}  // namespace symsens::cli
