#include <fmt/core.h>

#include <cctype>
#include <cmath>

#include "cli/io/depfile.hpp"
#include "cli/io/whole_files.hpp"
#include "cli/job/command.hpp"
#include "cli/job/request.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* emit_examples = R"(
Examples:
  symsens emit battery.cir --name cell -o generated
  symsens emit filter.cir --wrt R1,C2 --order 0
  symsens emit tone.cir --precision f32 --range bass=0:1 --with digital,self-test)";

std::string identifier_from(const std::string& text) {
  const auto is_allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (text.empty() || std::isdigit(static_cast<unsigned char>(text[0])) != 0 ||
      !std::ranges::all_of(text, is_allowed)) {
    throw UsageError("expected a C identifier, not '" + text + "'");
  }
  return text;
}

Interval interval_from(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) throw UsageError("expected LOW:HIGH, not '" + text + "'");
  const Interval interval{number_from(text.substr(0, colon)), number_from(text.substr(colon + 1))};
  if (interval.low > interval.high) throw UsageError("expected the lower end first, not '" + text + "'");
  return interval;
}

void take_ranges(const std::string& list, EmitOptions& wanted) {
  for (const std::string& item : items_of(list)) {
    if (const std::size_t equals = item.find('='); equals != std::string::npos) {
      wanted.ranges.emplace_back(item.substr(0, equals), interval_from(item.substr(equals + 1)));
      continue;
    }
    wanted.spread = item.ends_with('%') ? 1 / (1 - number_from(item.substr(0, item.size() - 1)) / 100)
                                        : number_from(item);
    if (!(wanted.spread >= 1) || std::isinf(wanted.spread))
      throw UsageError("expected a factor of 1 or more, a percentage below 100, or NAME=LOW:HIGH, not '" +
                       item + "'");
  }
}

void take_extras(const std::string& list, EmitOptions& wanted) {
  for (const std::string& item : items_of(list)) {
    bool* extra = nullptr;
    choice<bool*>("--with", extra,
                  {{"staging", &wanted.staged},
                   {"coefficients", &wanted.coefficients},
                   {"digital", &wanted.digital},
                   {"self-test", &wanted.self_test}},
                  "")
        .take(item);
    *extra = true;
  }
}

/// A rule that makes the outputs depend on all files of the circuit.
OutputFile depfile(const fs::path& path, std::optional<DepfileReader> reader,
                   std::span<const OutputFile> outputs, const Job& job) {
  const auto require_other = [&](const fs::path& file) {
    std::error_code unknown;
    const fs::path resolved = weakly_canonical(absolute(path), unknown);
    if (!unknown && resolved == weakly_canonical(absolute(file), unknown))
      throw UsageError("--depfile would replace '" + file.string() + "'");
  };
  const std::vector<fs::path> targets = support::transformed(outputs, &OutputFile::path);
  std::ranges::for_each(targets, require_other);
  std::ranges::for_each(job.circuit.files(), require_other);
  try {
    DependencyRule rule = dependency_rule(targets, job.circuit.files(), reader);
    if (rule.warning) job.warn(*rule.warning);
    return {absolute(path), std::move(rule.text)};
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fault.what());
  }
}

fs::path file_from(const std::string& text) {
  if (!fs::path(text).has_filename()) throw UsageError("expected a file name, not '" + text + "'");
  return text;
}

class Emit : public Command {
 public:
  Description describe() override {
    return {
        "emit",
        "Write the kernel as C99, in NAME.h and NAME.c",
        emit_examples,
        {{"--name", "NAME", "The base name of the files, and the prefix of the C names. Default: kernel",
          [this](const std::string& name) { wanted_.name = identifier_from(name); }},
         {"-o,--directory", "DIR", "The output folder, which is created if necessary. Default: .",
          [this](const std::string& folder) { folder_ = folder; }},
         {"--depfile", "FILE", "Also write a Make rule that lists the netlist and all included files",
          [this](const std::string& path) { depfile_ = file_from(path); }},
         choice("--depfile-for", reader_,
                {{"make", DepfileReader::make},
                 {"ninja", DepfileReader::ninja},
                 {"cmake-make", DepfileReader::cmake_make},
                 {"cmake-ninja", DepfileReader::cmake_ninja}},
                "The program that reads the depfile. It matters only for unusual paths. Default: make"),
         choice("--precision", wanted_.precision, {{"f64", Precision::f64}, {"f32", Precision::f32}},
                "Compute in double or in float. Default: f64"),
         {"--range", "RANGE",
          "For f32, the range of the parameters: a factor, N% or NAME=LOW:HIGH. Default: 1.25",
          [this](const std::string& list) { take_ranges(list, wanted_); }, true},
         choice("--optimize", wanted_.optimize, {{"speed", Optimize::speed}, {"size", Optimize::size}},
                "Straight-line code, or a loop over a table. Default: speed"),
         {"--with", "LIST", "Also write any of: staging, coefficients, digital, self-test",
          [this](const std::string& list) { take_extras(list, wanted_); }, true},
         {"--sample-rates", "LOW:HIGH", "For f32, the sample rates of the digital filter. Default: 8k:192k",
          [this](const std::string& text) { wanted_.sample_rates = interval_from(text); }}}};
  }

  std::string run(const Job& job) const override {
    if (reader_ && !depfile_) throw UsageError("--depfile-for needs --depfile");
    job.note_small_signal();
    CSource code = emit_c(job.circuit, job.options, wanted_);
    job.log(code.info, "C source");
    if (code.accuracy) job.log("worst error", fmt::format("{:.1e}", code.accuracy->worst_error));
    std::vector<OutputFile> files{{folder_ / (wanted_.name + ".h"), std::move(code.header)},
                                  {folder_ / (wanted_.name + ".c"), std::move(code.source)}};
    if (wanted_.self_test) files.push_back({folder_ / (wanted_.name + "_test.c"), std::move(code.self_test)});
    if (depfile_) files.push_back(depfile(*depfile_, reader_, files, job));
    write_whole_files(files);
    return {};
  }

 private:
  EmitOptions wanted_;
  fs::path folder_ = ".";
  std::optional<fs::path> depfile_;
  std::optional<DepfileReader> reader_;
};

}  // namespace

std::unique_ptr<Command> emit_command() { return std::make_unique<Emit>(); }

}  // namespace symsens::cli
