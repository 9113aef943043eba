// Prints an operating point as a readable table.
//
// Parameters are ranked by x dT/dx and not by the relative sensitivity, because a DC value such as an offset
// is often zero.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/bias/dc_values.hpp"
#include "cli/io/spelling.hpp"
#include "support/ranges.hpp"

namespace symsens::cli {
namespace {

constexpr double percent = 0.01;

/// The first-order change of the output if the parameter grows by 1 %.
double effect(const DcValues& values, std::size_t o, std::size_t p) {
  return percent * values.kernel.nominal()[p] * values.jacobian(o, p) + 0.0;
}

/// The parameters on which the output depends, with the largest effect first.
std::vector<std::size_t> ranked(const DcValues& values, std::size_t o) {
  std::vector<std::size_t> order;
  for (std::size_t p = 0; p < values.derivatives(); ++p) {
    if (values.jacobian(o, p) != 0) order.push_back(p);
  }
  // Compared as floats, so that near ties keep the parameters' order.
  std::ranges::sort(order, {}, [&](std::size_t p) {
    const double size = std::abs(effect(values, o, p));
    return std::pair(-static_cast<float>(std::isnan(size) ? INFINITY : size), p);
  });
  return order;
}

std::size_t width_of(const std::vector<std::string>& names, std::string_view heading) {
  std::size_t width = heading.size();
  for (const std::string& name : names) width = std::max(width, name.size());
  return width;
}

std::string overview(const DcValues& values, const ModelGroups& groups) {
  const ModelGroups::Candidates candidates = groups.candidates(values.kernel.parameters());
  const auto is_candidate = [&](std::size_t p) {
    return std::ranges::binary_search(candidates.parameters, p);
  };
  const std::vector<std::string>& outputs = values.kernel.outputs();
  const std::size_t width = width_of(outputs, "output");
  std::string text =
      fmt::format("{:<{}} {:>14}{}\n", "output", width, "value",
                  values.derivatives() > 0 ? "   largest effect of +1 %" + candidates.restriction : "");
  for (std::size_t o = 0; o < outputs.size(); ++o) {
    text += fmt::format("{:<{}} {:>14.7g}", printable(outputs[o]), width, values.value(o));
    const std::vector<std::size_t> order = ranked(values, o);
    if (const auto largest = std::ranges::find_if(order, is_candidate); largest != order.end()) {
      text += fmt::format(" {:>+12.4g}  {}", effect(values, o, *largest),
                          printable(values.kernel.parameters()[*largest]));
    }
    text += '\n';
  }
  return text;
}

std::string ranking(const DcValues& values, std::size_t o, const Listing& listing) {
  const std::vector<std::string>& names = values.kernel.parameters();
  const std::string output = printable(values.kernel.outputs()[o]);
  const std::vector<std::size_t> order = ranked(values, o);
  if (order.empty()) return fmt::format("\nThe first derivatives of {} are all zero.\n", output);
  const bool has_second = values.kernel.layout().order > 1;
  const Ranking rows(listing.groups,
                     support::transformed(order, [&](std::size_t p) { return Entry{names[p]}; }));
  std::size_t width = rows.label_width(listing.top, "parameter");
  // The tables of all outputs leave room for the same parameters.
  for (const std::string& name : names) {
    if (listing.groups.model_of(name) == nullptr) width = std::max(width, name.size());
  }
  const std::string heading = fmt::format("\nDerivatives of T = {}\n  {:<{}} {:>12} {:>13} {:>15} {:>16}{}\n",
                                          output, "parameter", width, "value", "dT/dx", "effect of +1 %",
                                          "S = (x/T) dT/dx", has_second ? "       d2T/dx2" : "");
  const auto columns = [&](const Row& row) {
    const std::size_t p = order[row.entries.front()];
    const double change = effect(values, o, p);
    const std::string relative =
        values.value(o) == 0 ? "-" : fmt::format("{:#.4g}", change / percent / values.value(o));
    return fmt::format("{:<{}} {:>12.6g} {:>13.6g} {:>+15.4g} {:>16}{}", row.label, width,
                       values.kernel.nominal()[p], values.jacobian(o, p), change, relative,
                       has_second ? fmt::format(" {:>13.6g}", values.hessian(o, p, p)) : "");
  };
  return heading + rows.as_text(listing.top, {columns});
}

}  // namespace

std::string dc_table(const DcValues& values, const Listing& listing) {
  std::string text = overview(values, listing.groups);
  if (listing.top == 0 || values.derivatives() == 0) return text;
  for (std::size_t o = 0; o < values.kernel.outputs().size(); ++o) text += ranking(values, o, listing);
  return text;
}

}  // namespace symsens::cli
