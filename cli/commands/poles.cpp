#include <fmt/core.h>

#include <numeric>

#include "cli/io/json.hpp"
#include "cli/job/command.hpp"
#include "cli/ranking/ranking.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

constexpr const char* poles_examples = R"(
Examples:
  symsens poles filter.cir --out 'V(out)'
  symsens poles filter.cir --wrt R1,C2 --format json)";

bool is_complex(const Root& root) { return root.value.imag() != 0; }
bool has_finite_q(const Root& root) { return is_complex(root) && root.value.real() != 0; }

std::string root_as_json(const Root& root, const std::vector<Parameter>& parameters) {
  const auto for_each_parameter = [&](bool exists, auto measure) -> std::string {
    if (!exists || root.derivatives.empty()) return "null";
    return json::array(parameters.size(),
                       [&](std::size_t i) { return json::of((root.*measure)(i, *parameters[i].nominal)); });
  };
  return json::object({{"s", json::of(root.value)},
                       {"multiplicity", std::to_string(root.multiplicity)},
                       {"f0_hertz", json::of(root.f0())},
                       {"q", has_finite_q(root) ? json::of(root.q()) : "null"},
                       {"derivatives", root.derivatives.empty() ? "null" : json::of(root.derivatives)},
                       {"f0_sensitivities", for_each_parameter(true, &Root::f0_sensitivity)},
                       {"q_sensitivities", for_each_parameter(has_finite_q(root), &Root::q_sensitivity)}},
                      1);
}

std::string as_json(const PolesAndZeros& result) {
  const std::vector<Parameter>& parameters = result.parameters;
  const auto list = [&](const std::vector<Root>& roots) {
    return json::array(roots.size(), [&](std::size_t i) { return root_as_json(roots[i], parameters); });
  };
  return json::object(
             {{"output", json::of(result.output)},
              {"unit", json::of(std::string("rad/s"))},
              {"parameters",
               json::array(parameters.size(), [&](std::size_t i) { return json::of(parameters[i].name); })},
              {"gain", fmt::format("[{:.17g}, {:.17g}]", result.gain.real(), result.gain.imag())},
              {"poles", list(result.poles)},
              {"zeros", list(result.zeros)},
              {"cancelled", list(result.cancelled)}}) +
         '\n';
}

std::string remarks(const Root& root) {
  std::string text;
  if (root.multiplicity > 1) text += fmt::format(", multiplicity {}", root.multiplicity);
  if (root.value.real() == 0) text += is_complex(root) ? ", undamped" : ", at the origin";
  if (root.value.real() > 0) text += ", right half-plane";
  return text.empty() ? text : "  " + text.substr(2);
}

/// The parameters that move a root most, for the same relative change.
std::string ranking(const Root& root, const std::vector<Parameter>& parameters, const Listing& listing) {
  std::vector<std::size_t> order(root.derivatives.size());
  std::iota(order.begin(), order.end(), 0);
  const auto movement = [&](std::size_t i) { return std::abs(*parameters[i].nominal * root.derivatives[i]); };
  std::erase_if(order, [&](std::size_t i) { return movement(i) == 0; });
  std::ranges::stable_sort(order, std::greater(), movement);
  const Ranking rows(listing.groups,
                     support::transformed(order, [&](std::size_t i) { return Entry{parameters[i].name}; }));
  const auto columns = [&](const Row& row) {
    const std::size_t i = order[row.entries.front()];
    const double x = *parameters[i].nominal;
    const auto shown = [](double sensitivity) { return std::abs(sensitivity) < 5e-5 ? 0 : sensitivity; };
    return fmt::format("{:<14} S(f0) {:+9.4f}", row.label, shown(root.f0_sensitivity(i, x))) +
           (has_finite_q(root) ? fmt::format("   S(Q) {:+9.4f}", shown(root.q_sensitivity(i, x))) : "");
  };
  return rows.as_text(listing.top, {.columns = columns, .indent = std::string(8, ' '), .is_brief = true});
}

std::string section(const std::string& title, const std::vector<Root>& roots,
                    const std::vector<Parameter>& parameters, const Listing& listing) {
  if (roots.empty()) return fmt::format("\n{}: none\n", title);
  std::string text =
      fmt::format("\n{}\n{:>15}{:>18}{:>15}{:>12}\n", title, "real (rad/s)", "imag (rad/s)", "f0 (Hz)", "Q");
  for (const Root& root : roots) {
    const double imaginary = root.value.imag();
    const bool is_pair =
        is_complex(root) && std::ranges::count(roots, std::conj(root.value), &Root::value) > 0;
    if (is_pair && imaginary < 0) continue;
    std::string row = fmt::format("{:>15.7g}{:>18}{:>15.7g}{:>12}{}", root.value.real(),
                                  fmt::format("{}{:.7g}", is_pair ? "+/-" : "", imaginary), root.f0(),
                                  is_complex(root) ? fmt::format("{:.5g}", root.q()) : "", remarks(root));
    text += row.erase(row.find_last_not_of(' ') + 1) + '\n' + ranking(root, parameters, listing);
  }
  return text;
}

std::string as_table(const PolesAndZeros& result, const Listing& listing) {
  std::string text = fmt::format(
      "{} = K * product of (1 - s/zero) / product of (1 - s/pole), with s for a root at 0\nK = {:.7g}",
      result.output, result.gain.real());
  text += result.gain.imag() == 0 ? "\n" : fmt::format(" {:+.7g}j\n", result.gain.imag());
  text += section("Poles", result.poles, result.parameters, listing) +
          section("Zeros", result.zeros, result.parameters, listing);
  if (!result.cancelled.empty())
    text += section("Poles that a zero cancels exactly", result.cancelled, {}, listing);
  if (!result.parameters.empty())
    text += "\nS(y) = (x/y) dy/dx. It is not given for roots that are at 0, multiple or cancelled.\n";
  const auto is_grouped = [&](const Parameter& each) {
    return listing.groups.model_of(each.name) != nullptr;
  };
  if (std::ranges::any_of(result.parameters, is_grouped)) text += fmt::format("{}.\n", expand_hint);
  return text;
}

class Poles : public Command {
 public:
  Description describe() override {
    return {"poles",
            "Print one response's poles and zeros, with their sensitivities",
            poles_examples,
            {choice("--format", is_json_, {{"table", false}, {"json", true}}, "Default: table"),
             {"--top", "N|all", "How many parameters the table ranks for each root. Default: 5",
              [this](const std::string& text) { top_ = count_from(text, SIZE_MAX); }},
             expand_flag(expanded_)}};
  }

  std::string run(const Job& job) const override {
    if (job.options.outputs.size() > 1)
      throw UsageError("zeros belong to one output, so --out may name only one");
    const Listing listing{{job, expanded_}, top_};
    const PolesAndZeros result = poles_and_zeros(job.circuit, job.options);
    const auto grows = [](const Root& root) { return root.value.real() > 0; };
    if (std::ranges::any_of(result.poles, grows) || std::ranges::any_of(result.cancelled, grows))
      job.warn("the circuit is unstable: it has a pole in the right half-plane");
    return is_json_ ? as_json(result) : as_table(result, listing);
  }

 private:
  bool is_json_ = false;
  std::size_t top_ = 5;
  std::vector<std::string> expanded_;
};

}  // namespace

std::unique_ptr<Command> poles_command() { return std::make_unique<Poles>(); }

}  // namespace symsens::cli
