// Transfer functions that are given as a table of frequencies, and piecewise-linear functions in general.
#pragma once

#include <span>

#include "frontend/expr/parameters.hpp"

namespace symsens::frontend {

/// Interpolates between `points`, which are pairs of an input and an output. The result is constant outside
/// their range.
Value interpolated(const Arithmetic& math, const Value& input, std::span<const Value> points);

/// The gain of the element's FREQ table, with its delay. As in PSpice, the decibels and the phase are linear
/// in the frequency between two rows, and constant outside the table.
Value frequency_response(const Element& element, Parameters& parameters, const Arithmetic& math);

}  // namespace symsens::frontend
