#include "frontend/schematic/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/source/cards.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend::schematic {
namespace {

constexpr Text section_sign = "§";
constexpr Text tie_prefix = "V§label§";

}  // namespace

std::string as_word(Text name) {
  const Text special = has_balanced_brackets(name) && !name.starts_with('(') ? ",;=\"'{}" : ",;=\"'{}()";
  std::string word(name);
  std::ranges::replace_if(word, [&](char c) { return is_blank(c) || special.find(c) != Text::npos; }, '_');
  const bool has_meaning = word.empty() || word == "$" || word == "//" || word.starts_with('[') ||
                           support::fold_case(word).starts_with("params:");
  return has_meaning ? '_' + word : word;
}

void refuse_bus(Text name) {
  const std::size_t open = name.find('[');
  if (open == Text::npos || !name.ends_with(']') || name.find(':', open) == Text::npos) return;
  throw Fault(name, fmt::format("'{}' names a bus or an array of parts, which is not supported", name),
              "draw each net and each part separately, or export a netlist with LTspice");
}

std::string element_name(char letter, Text part) {
  const std::string initial(1, letter);
  if (support::fold_case(initial) == "x") return as_word(initial + std::string(part));
  if (support::fold_case(initial) == support::fold_case(part.substr(0, 1))) return as_word(part);
  return as_word(fmt::format("{}{}{}", letter, section_sign, part));
}

std::string name_on_sheet(Text element) {
  const std::size_t at = element.rfind(section_sign);
  if (at == Text::npos || at == 0 || is_tie(element)) return {};
  return fmt::format("{}{}", element.substr(0, at - 1), element.substr(at + section_sign.size()));
}

std::string tie_name(Text node) { return fmt::format("{}{}", tie_prefix, node); }

bool is_tie(Text element) { return element.find(tie_prefix) != Text::npos; }

}  // namespace symsens::frontend::schematic
