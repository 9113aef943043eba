#include <fmt/core.h>

#include <cmath>

#include "cli/bias/dc_values.hpp"
#include "cli/io/spelling.hpp"
#include "cli/statistics/printers.hpp"
#include "support/diagnostic.hpp"

namespace symsens::cli {
namespace {

constexpr const char* op_examples = R"(
The outputs are DC values: V(a), V(a,b), I(element), or a device's value such as Q1.ic or Q1.gm.
Without --out, all node voltages, currents of voltage sources and values of devices are printed.

Examples:
  symsens op amplifier.cir
  symsens op amplifier.cir --out Q1.ic --wrt RE,VCC.dc,qn.bf,temp
  symsens mc amplifier.cir --op --out 'V(out)' --tol 'Q*.is=2%:gauss')";

DcValues solve(const Job& job) {
  Options options = job.options;
  options.expected_points = 1;
  DcValues values{compile(job.circuit, options)};
  const Kernel& kernel = values.kernel;
  job.log(kernel.info(), name_of(kernel.info().engine));
  values.results.resize(kernel.layout().size());
  Workspace workspace = kernel.workspace();
  const double hertz = 0;
  kernel.evaluate({1, &hertz, kernel.nominal().data(), values.results.data()}, workspace);
  if (workspace.unconverged() > 0)
    job.fail("no operating point was found", "give starting voltages with .nodeset");
  return values;
}

void warn_of_missing_numbers(const Job& job, const DcValues& values) {
  const Layout& layout = values.kernel.layout();
  std::vector<std::string> names;
  for (std::size_t o = 0; o < layout.outputs; ++o) {
    const auto own = std::span(values.results).subspan(layout.value(o), layout.reals_per_output());
    if (!std::ranges::all_of(own, [](double x) { return std::isfinite(x); }))
      names.push_back(values.kernel.outputs()[o]);
  }
  if (!names.empty())
    job.warn(fmt::format("the value or a derivative of {} is not finite", support::list_in_words(names)));
}

class Op : public Command {
 public:
  Description describe() override {
    return {"op",
            "Print the DC operating point and its sensitivities",
            op_examples,
            {choice("--format", format_, text_formats(), "Default: the extension of -o, or else table"),
             destination_.flag(), top_flag(top_, "parameters"), expand_flag(expanded_)}};
  }

  bool wants_dc_values() const override { return true; }

  std::string run(const Job& job) const override {
    destination_.protect(job);
    const Listing listing{{job, expanded_}, job.options.outputs.empty() ? 0 : top_};
    const DcValues values = solve(job);
    warn_of_missing_numbers(job, values);
    const TextFormat format = destination_.format(format_, text_formats());
    if (format != TextFormat::table)
      return destination_.deliver(job, format == TextFormat::csv ? dc_csv(values) : dc_json(values));
    const std::string title = job.circuit.title().empty() ? "" : printable(job.circuit.title()) + "\n\n";
    return destination_.deliver(job, title + dc_table(values, listing));
  }

 private:
  std::optional<TextFormat> format_;
  Destination destination_;
  std::size_t top_ = default_top;
  std::vector<std::string> expanded_;
};

}  // namespace

std::unique_ptr<Command> op_command() { return std::make_unique<Op>(); }

}  // namespace symsens::cli
