// The cards of transmission lines.

#include <fmt/core.h>

#include "frontend/parse/cards/card_forms.hpp"

namespace symsens::frontend {

void parse_line(Words& words, const Models& models, Element& element) {
  const auto has = [&](std::string_view keyword) { return element.find(keyword) != nullptr; };
  if (letter_of(element) == 'u') {
    element.kind = Kind::rc_line;
    if (words.count_positional() != 4)
      throw Fault(element.name,
                  fmt::format("{} is not an RC line, and digital parts are not supported", element.name));
    take_nodes(words, 3, element);
    bind_model(words.take("a model"), models, {"urc"}, element);
    take_keywords(words, {"l", "n"}, {}, element);
    if (!has("l")) throw Fault(element.name, fmt::format("{} has no length", element.name));
    return;
  }
  element.kind = Kind::lossy_line;
  take_nodes(words, 4, element);
  if (letter_of(element) == 'o' || words.count_positional() == 1) {
    bind_model(words.take("a model"), models, {letter_of(element) == 'o' ? "ltra" : "trn"}, element);
    return take_keywords(words, {"len"}, {"ic"}, element);
  }
  take_keywords(words, {"z0", "zo", "td", "f", "nl", "len", "r", "l", "g", "c"}, {"ic"}, element);
  const bool is_lossy = has("len") || has("r") || has("l") || has("g") || has("c");
  const bool is_ideal = has("z0") || has("zo") || has("td") || has("f") || has("nl");
  if (is_lossy && !is_ideal && has("len")) return;
  element.kind = Kind::line;
  if (is_lossy || has("z0") == has("zo") || has("td") == has("f")) {
    throw Fault(
        element.name,
        fmt::format("{} needs one impedance, and either a delay or a frequency; or LEN, R, L, G and C",
                    element.name));
  }
}

}  // namespace symsens::frontend
