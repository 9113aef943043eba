#include "cli/job/destination.hpp"
#include "symsens/schematic.hpp"

namespace symsens::cli {
namespace {

constexpr const char* netlist_examples = R"(
Examples:
  symsens netlist filter.asc
  symsens netlist filter.asc -I symbols -o filter.net)";

class Netlist : public Command {
 public:
  Description describe() override {
    return {"netlist",
            "Print the SPICE netlist of an LTspice schematic",
            netlist_examples,
            {destination_.flag()}};
  }

  std::optional<std::string> run_on_file(const std::string& path, const ReadOptions& reading,
                                         Progress& progress) const override {
    ExportedNetlist netlist = export_netlist(path, reading);
    for (const std::string& warning : netlist.warnings) progress.print(warning);
    return destination_.deliver(netlist.files, std::move(netlist.text));
  }

  std::string run(const Job& job) const override {
    return run_on_file(job.path, job.reading, *job.progress).value();
  }

 private:
  Destination destination_;
};

}  // namespace

std::unique_ptr<Command> netlist_command() { return std::make_unique<Netlist>(); }

}  // namespace symsens::cli
