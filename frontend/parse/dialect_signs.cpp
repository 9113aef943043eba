#include "frontend/parse/dialect_signs.hpp"

#include <algorithm>
#include <array>

#include "frontend/parse/cards/words.hpp"
#include "frontend/source/cards.hpp"

namespace symsens::frontend {
namespace {

struct Sign {
  Dialect dialect;
  std::string_view keyword;
  /// Text that the rest of the card must contain.
  std::string_view argument;
};

/// The strongest come first: ngspice, for example, also reads the cards of PSpice and HSPICE.
constexpr auto signs = std::to_array<Sign>({{Dialect::ltspice, ".backanno"},
                                            {Dialect::xyce, ".global_param"},
                                            {Dialect::xyce, ".preprocess"},
                                            {Dialect::ngspice, ".control"},
                                            {Dialect::pspice, ".aliases"},
                                            {Dialect::pspice, ".probe64"},
                                            {Dialect::pspice, ".lib", "nom.lib"},
                                            {Dialect::hspice, ".option", " post"},
                                            {Dialect::hspice, ".options", " post"}});

}  // namespace

Dialect dialect_shown_by(const File& netlist) {
  const std::string title = support::fold_case(trim(netlist.title));
  if (title.ends_with(".asc")) return Dialect::ltspice;
  const auto* strongest = signs.end();
  for (const Text card : netlist.cards) {
    if (!card.starts_with('.')) continue;
    const Text keyword = first_word(card);
    strongest = std::find_if(signs.begin(), strongest, [&](const Sign& sign) {
      return is_keyword(keyword, sign.keyword) && support::fold_case(card).find(sign.argument) != Text::npos;
    });
  }
  if (strongest != signs.end()) return strongest->dialect;
  const bool is_pspice = title.starts_with("* schematics netlist") || title.starts_with("** profile:");
  return is_pspice ? Dialect::pspice : Dialect::automatic;
}

std::string_view simulator_of(Dialect dialect) {
  constexpr std::array names{"SPICE", "LTspice", "PSpice", "HSPICE", "ngspice", "Xyce"};
  return names.at(static_cast<std::size_t>(dialect));
}

}  // namespace symsens::frontend
