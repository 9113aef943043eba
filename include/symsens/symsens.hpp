// The whole public interface.
#pragma once

#include "symsens/circuit.hpp"
#include "symsens/error.hpp"
#include "symsens/frequencies.hpp"
#include "symsens/kernel.hpp"
#include "symsens/location.hpp"
#include "symsens/monte_carlo.hpp"
#include "symsens/networks.hpp"
#include "symsens/options.hpp"
#include "symsens/poles.hpp"
#include "symsens/schematic.hpp"
#include "symsens/sensitivity.hpp"
#include "symsens/text.hpp"
#include "symsens/tolerance_analysis.hpp"
