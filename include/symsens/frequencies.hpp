// Ranges of frequencies.
#pragma once

#include <string_view>
#include <vector>

namespace symsens {

/// The frequencies of the card `.ac spacing points start stop`, in hertz. The spacing is "dec", "oct" or
/// "lin", and `points` is the number per decade, per octave or in total. Throws std::invalid_argument if the
/// range is invalid. Unlike the card, the range ends before a stop frequency that is not on its grid.
std::vector<double> frequency_range(std::string_view spacing, double points, double start, double stop);

}  // namespace symsens
