#include "frontend/parse/deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/parse/includes.hpp"
#include "frontend/parse/options_card.hpp"
#include "frontend/parse/words.hpp"
#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"
#include "support/diagnostic.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

/// Other analyses and their outputs, and settings that do not affect a linear AC response.
constexpr auto ignored_cards = std::to_array<std::string_view>(
    {".autoconverge", ".backanno", ".csparam", ".dc",      ".disto",    ".distribution", ".fft",
     ".four",         ".graph",    ".hb",      ".ic",      ".loadbias", ".mc",           ".meas",
     ".measure",      ".net",      ".nodeset", ".noise",   ".op",       ".plot",         ".print",
     ".probe",        ".probe64",  ".prot",    ".protect", ".pss",      ".pz",           ".save",
     ".savebias",     ".sens",     ".tf",      ".tran",    ".unprot",   ".unprotect",    ".watch",
     ".wave",         ".wcase",    ".width"});

bool is_one_of(Text keyword, std::initializer_list<Text> keywords) {
  return std::ranges::count(keywords, keyword) > 0;
}

/// PSpice writes switches after a slash: ".probe/csdf".
std::string keyword_of(Text card) {
  const Text word = first_word(card);
  return support::fold_case(word.substr(0, word.find('/')));
}

class DeckReader {
 public:
  DeckReader(const File& netlist, const ReadOptions& options, Sources& sources, Report& report)
      : report_(&report), cards_(netlist, options, sources, report) {
    deck_.title = trim(netlist.title);
    if (support::fold_case(deck_.title).ends_with(".asc")) deck_.dialect = Dialect::ltspice;
  }

  Deck read() && {
    while (const std::optional<Text> card = cards_.next()) report_->attempt([&] { sort(*card); });
    if (!open_.empty())
      report_->error({block().header, "this subcircuit has no .ends card",
                      "add .ends after the last card of the subcircuit"});
    deck_.missing = cards_.missing();
    return std::move(deck_);
  }

 private:
  std::size_t current() const { return open_.empty() ? 0 : open_.back(); }
  Block& block() { return deck_.blocks[current()]; }

  void sort(Text card) {
    if (!card.starts_with('.')) return add_element(card);
    const std::string keyword = keyword_of(card);
    notice_dialect(keyword);
    if (is_one_of(keyword, {".param", ".params", ".parameter", ".parameters", ".func"}))
      return block().parameters.push_back(card);
    if (is_one_of(keyword, {".option", ".options", ".opt"})) return add_options(card);
    if (is_one_of(keyword, {".include", ".incl", ".inc"})) return cards_.include(card);
    if (keyword == ".lib") return cards_.library(card, current());
    if (keyword == ".model") return add_model(card);
    if (keyword == ".subckt" || keyword == ".macro") return open_subcircuit(card);
    if (keyword == ".ends" || keyword == ".eom") return close_subcircuit(card);
    if (keyword == ".end") return end_file(card);
    if (keyword == ".control") return skip_control_block(card);
    if (keyword == ".data") return add_table(card);
    if (keyword == ".global") return deck_.globals.push_back(card);
    if (std::vector<Text>* list = top_level_list(keyword); list != nullptr && open_.empty())
      return list->push_back(card);
    if (keyword == ".aliases") {
      take_block(card, ".endaliases");
    } else if (keyword == ".title") {
      deck_.title = after_first_word(card);
    } else if (std::ranges::count(ignored_cards, keyword) == 0) {
      block().unsupported.push_back(card);
    }
  }

  std::vector<Text>* top_level_list(Text keyword) {
    if (keyword == ".ac") return &deck_.sweeps;
    if (keyword == ".clock") return &deck_.clocks;
    if (keyword == ".output") return &deck_.outputs;
    if (keyword == ".temp") return &deck_.conditions;
    if (keyword == ".nodeset") return &deck_.guesses;
    if (keyword == ".step") return &deck_.steps;
    if (keyword == ".tol") return &deck_.tolerances;
    return keyword == ".global_param" ? &deck_.blocks.front().parameters : nullptr;
  }

  void notice_dialect(Text keyword) {
    if (keyword == ".backanno" && cards_.is_in_netlist()) deck_.dialect = Dialect::ltspice;
    if (keyword == ".global_param" && deck_.dialect == Dialect::automatic) deck_.dialect = Dialect::xyce;
  }

  void add_element(Text card) {
    if (!open_.empty() || !cards_.is_in_library()) return block().elements.push_back(card);
    report_->warn(report_->locate(card),
                  "only definitions are read from a .lib file, so this element is ignored",
                  "read the file with .include to add its elements to the circuit");
  }

  void add_options(Text card) {
    const OptionSupport option_support = support_of_options(card);
    if (option_support != OptionSupport::unsupported) notice_model_options(card);
    if (option_support == OptionSupport::none) return;
    (option_support == OptionSupport::honoured && open_.empty() ? deck_.conditions : block().unsupported)
        .push_back(card);
  }

  void notice_model_options(Text card) {
    for (const auto& [name, value] : options_of(card)) {
      if (name == "distribution") deck_.distribution = value;
      if (name == "wnflag") deck_.bins_by_finger = support::parse_number(value) != 0;
    }
  }

  void add_model(Text card) {
    const std::string name = support::fold_case(first_word(after_first_word(card)));
    Text& model = block().models[name];
    if (!model.empty() && model != card) block().redefined_models.insert(name);
    model = card;
  }

  void add_table(Text card) {
    const Text body = after_first_word(take_block(card, ".enddata"));
    deck_.tables[support::fold_case(first_word(body))] = after_first_word(body);
  }

  /// From `start` to the last card before `closing`, which must be the next dot card.
  Text take_block(Text start, Text closing) {
    std::span<const Text>& rest = cards_.rest();
    const auto end = std::ranges::find_if(rest, [](Text card) {
      return card.size() > 1 && card[0] == '.' && !support::parse_number(first_word(card));
    });
    const Text last = end == rest.begin() ? start : *(end - 1);
    const bool is_closed = end != rest.end() && keyword_of(*end) == closing;
    rest = {is_closed ? end + 1 : end, rest.end()};
    if (!is_closed)
      throw Fault(first_word(start), "this block has no end", fmt::format("end the block with {}", closing));
    return spanning(start, last);
  }

  /// ngspice reads on after the .end of an included file, and others do not.
  void end_file(Text card) {
    if (!cards_.is_in_netlist() && !cards_.rest().empty()) {
      report_->warn(report_->locate(card), "the rest of this included file is skipped",
                    "remove this .end to read the rest of the file");
    }
    cards_.rest() = {};
  }

  void open_subcircuit(Text card) {
    const Text name = first_word(after_first_word(card));
    const std::size_t index = deck_.blocks.size();
    const auto [entry, is_new] = block().children.emplace(support::fold_case(name), index);
    const std::size_t first = entry->second;
    deck_.blocks.push_back({card, name, current(), !cards_.is_in_netlist()});
    open_.push_back(index);
    if (name.empty()) throw Fault(card, "expected a name after .subckt");
    if (open_.size() > limits::nesting) {
      throw Fault(name, fmt::format("subcircuit definitions are nested more than {} deep", limits::nesting));
    }
    if (!is_new) {
      throw Fault(name, fmt::format("subcircuit '{}' is defined twice", name),
                  "the first definition is at " + report_->position(deck_.blocks[first].name));
    }
  }

  void close_subcircuit(Text card) {
    if (open_.empty()) throw Fault(card, "there is no open .subckt for this card to end");
    open_.pop_back();
  }

  /// Without an .endc, the block ends at the next dot card.
  void skip_control_block(Text start) {
    std::span<const Text>& rest = cards_.rest();
    auto end = std::ranges::find_if(
        rest, [](Text card) { return is_one_of(keyword_of(card), {".endc", ".control"}); });
    const bool is_closed = end != rest.end() && keyword_of(*end) == ".endc";
    if (!is_closed) {
      end = std::ranges::find_if(rest, [](Text card) { return card.starts_with('.'); });
      report_->warn(report_->locate(start),
                    "this block has no end, so all lines up to the next dot card are skipped",
                    "end the block with .endc");
    }
    for (const Text card : std::span(rest.begin(), end)) {
      const std::string command = keyword_of(card);
      const bool sets_option =
          is_one_of(command, {"option", "options", "set"}) && support_of_options(card) != OptionSupport::none;
      if (command.starts_with("alter") || sets_option) {
        report_->warn(report_->locate(card), "commands in a .control block are not run",
                      "change values with --set");
      }
    }
    rest = {is_closed ? end + 1 : end, rest.end()};
  }

  Report* report_;
  CardStream cards_;
  Deck deck_;
  /// The subcircuits whose .ends is still to come.
  std::vector<std::size_t> open_;
};

/// Such as "R1 in out 1k", or a dot card.
bool reads_as_card(Text title) {
  const Text head = first_word(title);
  if (head.starts_with('.')) return !is_keyword(head, ".title");
  const Text last = title.substr(title.find_last_of(" \t") + 1);
  return is_identifier(head) && head.find_first_of("0123456789") == 1 &&
         std::ranges::count_if(title, is_blank) >= 3 && (last.ends_with('}') || support::parse_number(last));
}

/// Such as "Rload out 0 big": an element's letter, then two of the names that the other cards have.
bool joins_nodes(Text title, const Block& top) {
  const auto is_mentioned = [&](Text word) {
    const std::string name = support::fold_case(word);
    return is_ground(name) || std::ranges::any_of(top.elements, [&](Text card) {
             for (; !card.empty(); card = after_first_word(card)) {
               if (is_keyword(first_word(card), name)) return true;
             }
             return false;
           });
  };
  const Text nodes = after_first_word(title);
  const Text second = first_word(after_first_word(nodes));
  return !second.empty() && support::fold_case(title).find_first_of("bcdefghijklmnqrstvx") == 0 &&
         is_mentioned(first_word(nodes)) && is_mentioned(second);
}

}  // namespace

std::string Deck::missing_files_note() const {
  if (missing.empty()) return {};
  std::vector<std::string> names;
  names.reserve(missing.size());
  for (const Text name : missing) names.push_back(fmt::format("'{}'", name));
  return fmt::format("; {} could not be found", support::list_in_words(names));
}

Deck read_deck(const File& netlist, const ReadOptions& options, Sources& sources, Report& report) {
  Deck deck = DeckReader(netlist, options, sources, report).read();
  const Text title = trim(netlist.title);
  if (reads_as_card(title) || joins_nodes(title, deck.blocks.front())) {
    report.warn(report.locate(title), "the first line is the title, so this line is not part of the circuit",
                "add a title line above this line");
  }
  if (is_keyword(first_word(deck.title), ".title")) deck.title = after_first_word(deck.title);
  return deck;
}

}  // namespace symsens::frontend
