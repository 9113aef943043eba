// The names that the parts and the labels of a schematic have in its netlist.
#pragma once

#include <string>

#include "frontend/source/fault.hpp"

namespace symsens::frontend::schematic {

/// The name, with an underscore for each character that would end a word or start a comment in a netlist.
std::string as_word(Text name);

/// Throws a Fault if the name is that of a bus or of an array of parts, such as "D[0:7]".
void refuse_bus(Text name);

/// LTspice's rule: "R1" stays, the resistor "Load" becomes "R§Load", and the subcircuit "U1" becomes "XU1".
std::string element_name(char letter, Text part);
/// The reverse for a name with a section sign: "X1.Load" for "X1.R§Load". Empty for any other name.
std::string name_on_sheet(Text element);

/// A net has only one name in a netlist. Each further label is a node that a source of 0 V ties to the net.
std::string tie_name(Text node);
bool is_tie(Text element);

}  // namespace symsens::frontend::schematic
