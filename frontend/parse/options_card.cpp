#include "frontend/parse/options_card.hpp"

#include <algorithm>
#include <array>

#include "frontend/parse/cards/words.hpp"
#include "frontend/source/cards.hpp"
#include "support/diagnostic.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

constexpr auto honoured_options =
    std::to_array<Text>({"cshunt", "defl", "defw", "gmin", "gshunt", "rshunt", "scale", "temp", "tnom"});
/// These add elements, or change what a name or a model means.
constexpr auto unsupported_options = std::to_array<Text>({"defad", "defas", "rseries", "scalm"});

}  // namespace

std::vector<Option> options_of(Text card) {
  std::vector<Text> words = split_words(after_first_word(card));
  std::erase(words, "=");
  std::vector<Option> options;
  for (std::size_t i = 0; i + 1 < words.size(); ++i)
    options.push_back({support::fold_case(words[i]), words[i + 1]});
  return options;
}

bool is_honoured_option(Text name) { return std::ranges::count(honoured_options, name) > 0; }

OptionSupport support_of_options(Text card) try {
  OptionSupport option_support = OptionSupport::none;
  for (const auto& [name, value] : options_of(card)) {
    if (name == "parhier" && !is_keyword(value, "local")) return OptionSupport::unsupported;
    if (std::ranges::count(unsupported_options, name) > 0 && support::parse_number(value) != 0)
      return OptionSupport::unsupported;
    if (is_honoured_option(name)) option_support = OptionSupport::honoured;
  }
  return option_support;
} catch (const Fault&) {
  return OptionSupport::unsupported;
}

}  // namespace symsens::frontend
