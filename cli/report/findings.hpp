// The data of a report, and the functions that draw its plots and its page.
#pragma once

#include <optional>

#include "cli/ranking/shares.hpp"
#include "symsens/symsens.hpp"

namespace symsens::cli {

struct Findings {
  Circuit circuit;
  ModelGroups groups;
  Tally tally;
  /// Both analyses have the tally's outputs and frequencies. `phase` exists only if there is a limit on the
  /// phase.
  ToleranceAnalysis gain;
  std::optional<ToleranceAnalysis> phase;
  /// The formula of the first output. Empty if it is too long.
  std::string formula;
  /// Warnings and notes that affect the meaning of the figures.
  std::vector<std::string> caveats;

  std::size_t output_of(const Limit& limit) const;
  /// The parts by their shares of the gain's variance, over all frequencies.
  Shares shares(std::size_t output) const { return {gain, gain.ranking(output), groups}; }
};

/// Each function returns a complete SVG document.
std::string bode_picture(const Findings& findings, std::size_t output);
std::string spread_picture(const Findings& findings, std::size_t output);
std::string sensitivity_picture(const Findings& findings, std::size_t output);
std::string ranking_picture(const Findings& findings, std::size_t output);
/// A histogram of the gain, at the frequency where the linear magnitude has its largest standard deviation.
std::string histogram_picture(const Findings& findings, std::size_t output);
/// The response close to the limit, and a histogram of the margin.
std::string limit_picture(const Findings& findings, std::size_t limit);

/// HTML that refers to no other file, and has no script.
std::string page_of(const Findings& findings);

}  // namespace symsens::cli
