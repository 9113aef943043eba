#include "frontend/read.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/directives/analysis.hpp"
#include "frontend/directives/clock.hpp"
#include "frontend/directives/conditions.hpp"
#include "frontend/directives/steps.hpp"
#include "frontend/directives/tolerances.hpp"
#include "frontend/elaborate/dangling.hpp"
#include "frontend/elaborate/flatten.hpp"
#include "frontend/schematic/netlister.hpp"
#include "ir/verify/verify.hpp"
#include "support/diagnostic.hpp"
#include "support/ranges.hpp"

namespace symsens::frontend {
namespace {

void read_analysis(const Deck& deck, ir::Network& network, Parameters& parameters, Names& names,
                   Report& report) {
  for (const Text card : deck.outputs)
    report.attempt([&] { read_outputs(card, names, report, network.outputs); });
  network.other_analysis = report.locate(deck.other_analysis);
  const std::vector<Text>& sweeps = deck.sweeps.empty() ? deck.commanded_sweeps : deck.sweeps;
  if (sweeps.empty()) return;
  const Text last = sweeps.back();
  if (std::ranges::count(sweeps, last) < std::ssize(sweeps) || deck.sweeps.size() > 1)
    report.warn(report.locate(last),
                "the netlist has several .ac cards or ac commands, and only this last one is used");
  try {
    network.frequencies = read_sweep(last, deck, parameters, report);
  } catch (const Fault& fault) {
    if (!deck.sweeps.empty()) return report.error(fault);
    // A command can use the variables of its script.
    report.warn(report.locate(fault.where),
                fmt::format("the frequencies of this command are not used: {}", fault.what()));
  }
}

/// Evaluates an expression before the hierarchy is known, and so in a network of its own.
double top_level_number(const Deck& deck, const ReadOptions& options, const Definitions& definitions,
                        Text expression, Report& report) {
  Subcircuit top{definitions};
  parse_steps(deck.steps, std::span(&top, 1), report);
  ir::Network scratch;
  const ir::Requests requests{.values = options.settings};
  return Parameters(scratch, top, deck.dialect, requests, report).number(expression);
}

std::optional<double> first_temperature(std::span<const StepCard> steps, Parameters& parameters) {
  for (const StepCard& step : steps) {
    if (is_keyword(step.name, "temp")) return parameters.number(step.words.front());
  }
  return std::nullopt;
}

void read_network(const File& netlist, Sources& sources, const ReadOptions& options, Reading& reading,
                  Report& report) {
  report.set_netlist(netlist.written);
  const Deck deck = read_deck(netlist, options, sources, report);
  report.stop_on_errors();
  std::vector<Subcircuit> subcircuits = parse_hierarchy(
      deck,
      [&](const Definitions& top, Text expression) {
        return top_level_number(deck, options, top, expression, report);
      },
      report);
  const std::vector<StepCard> steps = parse_steps(deck.steps, subcircuits, report);

  ir::Network& network = reading.network;
  ir::LargeSignal& large_signal = reading.large_signal;
  network.title = deck.title;
  network.where.file = netlist.written;
  ir::Requests& requests = reading.requests;
  requests = {options.parameters, options.settings, {}, support::transformed(steps, &StepCard::name)};
  Parameters parameters(network, subcircuits.front(), deck.dialect, requests, report);
  read_conditions(deck, first_temperature(steps, parameters), parameters, large_signal, report);
  requests.rules = read_tolerances(deck.tolerances, parameters, report);
  for (const ToleranceRule& rule : options.tolerances) requests.rules.push_back({rule, network.where, true});
  large_signal.celsius = parameters.amount_of(parameters.request_temperature());
  large_signal.has_pspice_models = deck.dialect == Dialect::ltspice || deck.dialect == Dialect::pspice;
  const bool has_lossy_inductors = deck.dialect == Dialect::ltspice && options.default_coil_resistance;
  BranchBuilder builder(network, large_signal, {has_lossy_inductors, deck.distribution, deck.bins_by_finger},
                        parameters, report);
  flatten(deck, subcircuits, network, parameters, builder, report);
  report.stop_on_errors();
  if (network.branches.empty() && large_signal.devices.empty()) {
    support::fail(network.where, "the netlist has no elements" + deck.missing_files_note(),
                  "the first line of a netlist is the title; write the elements below the title");
  }

  requests.baked_in = builder.bin_selectors();
  Names names(network);
  builder.link(names);
  report.attempt([&] { read_clock(deck.clocks, network, parameters, report); });
  read_analysis(deck, network, parameters, names, report);
  read_guesses(deck, parameters, names, large_signal, report);
  const bool has_bias = options.needs_operating_point || !large_signal.is_linear();
  if (has_bias) read_initial_conditions(deck, subcircuits, parameters, names, builder, report);
  network.steps = read_steps(steps, parameters, report);
  report.stop_on_errors();
  warn_of_dangling_nodes(network, large_signal, builder.unused_pins(), report);
  builder.add_shunts();
  reading.constants = parameters.finish(large_signal, has_bias);
  ir::verify(network);
  reading.used_settings = parameters.used_settings();
  reading.known_settings = parameters.known_settings();
}

template <class Open>
Reading read(const Open& open, const ReadOptions& options, const Snapshot* replayed = nullptr) {
  Sources sources(replayed);
  Report report(sources);
  Reading reading;
  report.attempt([&] {
    const File& file = open(sources);
    const File& netlist =
        file.format == Format::sheet ? schematic::netlist_of(file, options, sources, report) : file;
    read_network(netlist, sources, options, reading, report);
  });
  report.stop_on_errors();
  reading.warnings = report.warnings();
  reading.files = sources.loaded();
  reading.snapshot = std::move(sources).snapshot();
  return reading;
}

}  // namespace

Reading read_file(const std::filesystem::path& path, const ReadOptions& options) {
  return read([&](Sources& sources) -> const File& { return sources.load(path, Sources::Role::netlist); },
              options);
}

Reading read_text(std::string_view text, const std::filesystem::path& path, const ReadOptions& options) {
  return read(
      [&](Sources& sources) -> const File& { return sources.add(text, path, Sources::Role::netlist); },
      options);
}

Reading read_snapshot(const Snapshot& snapshot, const ReadOptions& options) {
  return read(
      [&](Sources& sources) -> const File& { return sources.load(snapshot.netlist, Sources::Role::netlist); },
      options, &snapshot);
}

ir::Output resolve_output(const ir::Network& network, std::string_view text) try {
  ir::Output output = Names(network).output(text);
  output.where = network.where;
  return output;
} catch (const Fault& fault) {
  support::fail(network.where, fault.what(), fault.remedy);
}

}  // namespace symsens::frontend
