// symsens_bench: measurements as Markdown tables.
#include <CLI/CLI.hpp>

#include "bench/sections/sections.hpp"

namespace symsens::bench {
namespace {

struct Section {
  const char* name;
  const char* summary;
  bool (*print)(const Request&);
};

constexpr std::array sections{
    Section{"speed", "Time for a point, against KLU, ngspice and the core's peak", print_speed},
    Section{"hessian", "Time for a point with its full Hessian, against KLU", print_hessian},
    Section{"switched", "A switched circuit's exact Hessian, against the perturbation method",
            print_switched},
    Section{"modes", "Two threads against one; a frequency sweep against varying everything", print_modes},
    Section{"calls", "Single points, and points far from the nominal values, against a full batch",
            print_calls},
    Section{"uses", "Each way to call a kernel against its peer, also with AVX2 alone", print_uses},
    Section{"scaling", "Growth of the costs with the length of an RC ladder", print_scaling},
    Section{"accuracy", "Errors of each method and of KLU, against a 512-bit solve", print_accuracy}};

void add_options(CLI::App& command, Request& request, std::string& method) {
  const std::string& name = command.get_name();
  if (name == "scaling") {
    command.add_option("sections", request.ladders, "The ladders' lengths")
        ->check(CLI::Range(1, 1000000))
        ->capture_default_str();
  } else {
    command.add_option("circuits", request.circuits, "Names of examples, or netlist files");
  }
  if (name == "speed") command.add_flag("!--no-ngspice", request.ngspice, "Leave ngspice out");
  if (name == "accuracy") return;
  command.add_option("--method", method, "How kernels are derived")
      ->check(CLI::IsMember({"auto", "extract", "eliminate"}))
      ->capture_default_str();
  command.add_option("--rounds", request.rounds, "How often each measurement is repeated")
      ->check(CLI::Range(1, 1000))
      ->capture_default_str();
}

int run(int argc, char** argv) {
  Request request;
  std::string method = "auto";
  CLI::App app("Measures kernels for the value and its derivatives. With no section, runs speed.");
  app.require_subcommand(0, 1);
  for (const Section& section : sections)
    add_options(*app.add_subcommand(section.name, section.summary), request, method);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  for (const Method known : {Method::extract, Method::eliminate}) {
    if (method == name_of(known)) request.method = known;
  }
  auto* print = print_speed;
  for (const Section& section : sections) {
    if (app.got_subcommand(section.name)) print = section.print;
  }
  return print(request) ? 0 : 1;
}

}  // namespace
}  // namespace symsens::bench

int main(int argc, char** argv) try {
  return symsens::bench::run(argc, argv);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
