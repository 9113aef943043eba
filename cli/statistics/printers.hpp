// The results of `mc` and `tolerance` as text.
#pragma once

#include <span>

#include "cli/job/destination.hpp"
#include "cli/ranking/ranking.hpp"

namespace symsens::cli {

enum class TextFormat : std::uint8_t { table, csv, json };

inline std::vector<std::pair<std::string, std::optional<TextFormat>>> text_formats() {
  return {{"table", TextFormat::table}, {"csv", TextFormat::csv}, {"json", TextFormat::json}};
}

std::string print_tally(const Tally& tally, const Circuit& circuit, const ModelGroups& groups,
                        std::span<const double> percentiles, TextFormat format);
/// The sentence that says how many samples have no operating point.
std::string convergence_in_words(const Tally& tally);
std::string print_analysis(const ToleranceAnalysis& analysis, const Circuit& circuit, const Listing& listing,
                           TextFormat format);
/// A CSV file of parameter sets: the lowest and the highest case of each output at each frequency.
std::string print_corners(const ToleranceAnalysis& analysis);

/// One line for each tolerance, listing its parts, and one line for the parameters without a tolerance.
std::string tolerances_in_words(const Circuit& circuit, const ModelGroups& groups,
                                std::span<const Part> parts, bool solves_bias);
/// The circuit's title, followed by tolerances_in_words().
std::string heading_of(const Circuit& circuit, const ModelGroups& groups, std::span<const Part> parts,
                       bool solves_bias);
std::string parts_as_json(std::span<const Part> parts);
/// A percentage with as many digits as the number of samples justifies. It is never 100 if a sample failed.
std::string percent_of(double share, std::uint64_t samples);

}  // namespace symsens::cli
