// Size limits of the input. Each limit is far above the size of any circuit that can be compiled.
#pragma once

#include <cstddef>
#include <cstdint>

namespace symsens::frontend::limits {

/// The total over all files. An included file is counted each time that it is read.
inline constexpr std::size_t source_bytes = std::size_t{256} << 20U;
inline constexpr std::size_t files = 10'000;
/// The nesting depth of subcircuit instances, of subcircuit definitions, and of brackets and signs in an
/// expression.
inline constexpr std::size_t nesting = 200;
/// Instances count as elements.
inline constexpr std::size_t flat_elements = 4'000'000;
/// The length of the netlist if it were written flat.
inline constexpr std::size_t flat_bytes = std::size_t{1} << 30U;
inline constexpr std::size_t frequencies = 1'000'000;
/// The values of all .step cards together.
inline constexpr std::size_t steps = 1'000'000;
/// The operations in the bodies of .func definitions, for one value and in total. Nested calls can make this
/// number grow exponentially.
inline constexpr std::size_t operations_in_value = 1'000'000;
inline constexpr std::size_t operations = 100'000'000;
/// The magnitude of a coordinate in a schematic. The product of two coordinates then fits into 64 bits.
inline constexpr std::int64_t coordinate = 100'000'000;
inline constexpr std::size_t label_bytes = 1000;
inline constexpr std::size_t symbol_pins = 10'000;
/// The pins of all parts in all sheets. A sheet counts once, however often it is used.
inline constexpr std::size_t schematic_pins = 4'000'000;
/// The points of one sheet, times the number of different directions of its wires.
inline constexpr std::size_t wire_tests = 100'000'000;
/// Reading stops after this number of errors.
inline constexpr std::size_t errors = 20;

}  // namespace symsens::frontend::limits
