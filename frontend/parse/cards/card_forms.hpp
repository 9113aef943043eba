// The readers of each family of element cards. They start after the element's name.
#pragma once

#include <initializer_list>

#include "frontend/parse/cards/element.hpp"

namespace symsens::frontend {

/// R, C and L.
void parse_passive(Words& words, const Models& models, Element& element);
void parse_coupling(Words& words, const Models& models, Element& element);
/// V and I.
void parse_source(Words& words, Element& element);
/// B, E, F, G and H.
void parse_controlled(Words& words, const Models& models, Element& element);
/// T, O and U.
void parse_line(Words& words, const Models& models, Element& element);
/// W, and an S that a voltage controls.
void parse_controlled_switch(Words& words, const Models& models, Element& element);
/// D, Q, J and M.
void parse_device(Words& words, const Models& models, Element& element);
/// A.
void parse_special_function(Words& words, const Models& models, Element& element);

/// The positional words, without the round brackets around lists of them.
std::vector<Text> take_flat_words(Words& words);
/// The pairs of a table. `keyword` is the place for an error.
void take_points(Words& words, Text keyword, Element& element);
/// The format and the rows that follow FREQ and its input.
void take_frequency_table(Words& words, Text keyword, Element& element);

using Keywords = std::initializer_list<std::string_view>;

char letter_of(const Element& element);
/// "sin" for "SIN(0 1 1k)".
std::string head_of(Text word);
/// The words within the round brackets that end a word, or nothing if none do.
std::vector<Text> bracketed_words(Text word);

void take_nodes(Words& words, std::size_t count, Element& element);
/// Reads the rest of the card. Keywords in `ignored` are skipped without parsing. Any other keyword must be
/// in `allowed`, unless that list is empty. The pair in tc=a,b becomes tc1 and tc2.
void take_keywords(Words& words, Keywords allowed, Keywords ignored, Element& element);
/// The same for one keyword.
void take_keyword(Words& words, Keywords allowed, Keywords ignored, Element& element);
/// Gives the element the nodes and the elements that its value probes. False if there are none.
bool note_probes(Element& element);
/// Throws Fault unless the model exists and has one of these types.
void bind_model(Text name, const Models& models, Keywords types, Element& element);
/// Makes that keyword's value the element's, if the card has it.
void take_named_value(std::string_view keyword, Element& element);

}  // namespace symsens::frontend
