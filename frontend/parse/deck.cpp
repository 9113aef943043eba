#include "frontend/parse/deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/parse/cards/words.hpp"
#include "frontend/parse/dialect_signs.hpp"
#include "frontend/parse/includes.hpp"
#include "frontend/parse/options_card.hpp"
#include "frontend/parse/outline.hpp"
#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"
#include "support/diagnostic.hpp"
#include "support/ranges.hpp"
#include "support/spice_number.hpp"

namespace symsens::frontend {
namespace {

constexpr auto other_analyses = std::to_array<std::string_view>(
    {".dc", ".disto", ".fra", ".hb", ".noise", ".op", ".pss", ".pz", ".sens", ".tf", ".tran"});
/// The outputs of analyses, and settings that do not affect a linear AC response.
constexpr auto ignored_cards = std::to_array<std::string_view>(
    {".autoconverge", ".backanno", ".csparam",   ".distribution", ".fft",     ".four",    ".graph",
     ".loadbias",     ".mc",       ".meas",      ".measure",      ".net",     ".nodeset", ".plot",
     ".print",        ".probe",    ".probe64",   ".prot",         ".protect", ".save",    ".savebias",
     ".savestate",    ".unprot",   ".unprotect", ".watch",        ".wave",    ".wcase",   ".width"});
/// Unsupported cards that decide which definitions apply, or that change the circuit. Any other unknown card
/// between the definitions of a library is taken for damaged text.
constexpr auto controlling_cards =
    std::to_array<std::string_view>({".alias", ".alter", ".connect", ".define", ".del", ".else", ".elseif",
                                     ".endif", ".if", ".ifdef", ".malias"});

bool is_one_of(Text keyword, std::initializer_list<Text> keywords) {
  return std::ranges::count(keywords, keyword) > 0;
}

class DeckReader {
 public:
  DeckReader(const File& netlist, const ReadOptions& options, Sources& sources, Report& report)
      : report_(&report),
        deck_{.title = trim(netlist.title),
              .dialect = options.dialect == Dialect::automatic ? dialect_shown_by(netlist) : options.dialect},
        cards_(netlist, options, deck_.dialect, sources, report) {}

  Deck read() && {
    while (const std::optional<Text> card = cards_.next(current())) read_card(*card);
    if (!open_.empty())
      report_->error({block().header, "this subcircuit has no .ends card",
                      "add .ends after the last card of the subcircuit"});
    deck_.missing = cards_.missing();
    return std::move(deck_);
  }

 private:
  std::size_t current() const { return open_.empty() ? 0 : open_.back(); }
  Block& block() { return deck_.blocks[current()]; }

  void read_card(Text card) {
    const std::size_t inside = current();
    // The last card of a file ends the subcircuit in that file that has no .ends.
    const std::span<const Text> rest = cards_.rest();
    try {
      if (!is_after_end() || is_definition(card)) sort(card);
    } catch (const Fault& fault) {
      inside == 0 ? report_->error(fault) : deck_.blocks[inside].faults.push_back(fault);
    }
    if (block().is_unclosed && rest.empty() && is_in_same_library(card, block().header)) open_.pop_back();
  }

  bool is_in_same_library(Text a, Text b) const {
    return deck_.libraries.upper_bound(a.data()) == deck_.libraries.upper_bound(b.data());
  }

  void sort(Text card) {
    if (!card.starts_with('.')) return add_element(card);
    const std::string keyword = keyword_of(card);
    if (keyword == ".global_param" && deck_.dialect == Dialect::automatic) deck_.dialect = Dialect::xyce;
    if (is_one_of(keyword, {".param", ".params", ".parameter", ".parameters", ".func", ".function"}))
      return block().parameters.push_back(card);
    if (is_one_of(keyword, {".option", ".options", ".opt"})) return add_options(card);
    if (is_one_of(keyword, {".include", ".incl", ".inc", ".lib"})) return open_file(card, keyword);
    if (keyword == ".model") return add_model(card);
    if (opens_subcircuit(keyword)) return open_subcircuit(card);
    if (closes_subcircuit(keyword)) return close_subcircuit(card);
    if (keyword == ".end") return end_file(card);
    if (keyword == ".control") return read_control_block(card);
    if (keyword == ".data") return add_table(card);
    if (keyword == ".global") return deck_.globals.push_back(card);
    if (keyword == ".ic") return block().initial_conditions.push_back(card);
    if (std::vector<Text>* list = top_level_list(keyword); list != nullptr && open_.empty())
      return list->push_back(card);
    if (keyword == ".aliases") {
      take_block(card, ".endaliases");
    } else if (keyword == ".title") {
      deck_.title = after_first_word(card);
    } else if (keyword == ".preprocess" && is_keyword(second_word(card), "replaceground")) {
      deck_.replaces_ground = is_keyword(after_first_word(after_first_word(card)), "true");
    } else if (!note_analysis(card, keyword) && std::ranges::count(ignored_cards, keyword) == 0) {
      add_unknown(card, keyword);
    }
  }

  bool note_analysis(Text card, const std::string& keyword) {
    if (std::ranges::count(other_analyses, keyword) == 0) return false;
    // Nearly every netlist has .op beside the analysis that matters.
    if (deck_.other_analysis.empty() || keyword_of(deck_.other_analysis).ends_with("op"))
      deck_.other_analysis = first_word(card);
    return true;
  }

  void add_unknown(Text card, const std::string& keyword) {
    if (!open_.empty() || !deck_.is_in_library(card) || std::ranges::count(controlling_cards, keyword) > 0)
      return block().unsupported.push_back(card);
    report_->warn(report_->locate(first_word(card)),
                  fmt::format("'{}' is not a known card, so it is skipped", first_word(card)));
  }

  bool is_encrypted(Text first_card) const {
    const support::Span where = report_->locate(first_card);
    return where.file &&
           Text(where.file->text).substr(0, where.offset).find("* LTspice Encrypted File") != Text::npos;
  }

  void open_file(Text card, const std::string& keyword) {
    const auto* const own_end = std::to_address(cards_.rest().end());
    keyword == ".lib" ? cards_.library(card, current()) : cards_.include(card, current());
    const std::span<const Text> cards = cards_.rest();
    if (std::to_address(cards.end()) == own_end || cards.empty()) return;
    if (is_encrypted(cards.front())) {
      deck_.encrypted.push_back(after_first_word(card));
      cards_.rest() = {};
      return report_->warn(report_->locate(deck_.encrypted.back()),
                           "this file is encrypted, and only LTspice can read it, so it is skipped",
                           "ask the maker for a model in plain text");
    }
    Outline outline = outline_of(cards);
    if (outline.is_library)
      deck_.libraries.emplace(cards.front().data(), spanning(cards.front(), cards.back()));
    unclosed_.merge(outline.unclosed);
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
    const std::string name = support::fold_case(second_word(card));
    Text& model = block().models[name];
    if (!model.empty() && open_.empty() && is_after_end()) return;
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

  /// ngspice reads on after the .end of an included file, and others do not. Libraries that were joined from
  /// several files have definitions there, and those are read.
  void end_file(Text card) {
    std::span<const Text>& rest = cards_.rest();
    if (!deck_.is_in_library(card)) {
      if (!cards_.is_in_netlist() && !rest.empty()) warn_of_end(card);
      rest = {};
    } else if (block().is_unclosed) {
      // This card stands for the missing .ends.
      block().is_unclosed = false;
      open_.pop_back();
    }
    if (!rest.empty() && open_.empty()) ends_.try_emplace(std::to_address(rest.end()), card);
  }

  void warn_of_end(Text card) {
    report_->warn(report_->locate(card),
                  "the elements and commands after this card of an included file are skipped",
                  "remove this .end to read the whole file");
  }

  bool is_after_end() { return !ends_.empty() && ends_.contains(std::to_address(cards_.rest().end())); }

  /// Whether a card after an .end is read. If it is not, and might matter, there is a warning.
  bool is_definition(Text card) {
    const std::string keyword = keyword_of(card);
    if (!open_.empty() || opens_subcircuit(keyword) || keyword == ".model") return true;
    if (keyword != ".end") warn_of_end(ends_.at(std::to_address(cards_.rest().end())));
    return false;
  }

  void open_subcircuit(Text card) {
    if (block().is_unclosed && is_in_same_library(card, block().header)) open_.pop_back();
    const Text name = subcircuit_name(card);
    const std::size_t index = deck_.blocks.size();
    deck_.blocks.push_back({card, name, current(), !cards_.is_in_netlist(), unclosed_.contains(card.data())});
    if (const auto [entry, is_new] = block().children.emplace(support::fold_case(name), index); !is_new) {
      // The netlist's own definition hides that of a library. Otherwise the first one is used.
      std::size_t hidden = index;
      if (cards_.is_in_netlist() && deck_.blocks[entry->second].is_included) std::swap(hidden, entry->second);
      deck_.blocks[entry->second].namesakes.push_back(hidden);
    }
    open_.push_back(index);
    if (name.empty() && cards_.is_in_netlist()) throw Fault(card, "expected a name after .subckt");
    if (open_.size() > limits::nesting) {
      support::fail(report_->locate(name),
                    fmt::format("subcircuit definitions are nested more than {} deep", limits::nesting));
    }
  }

  void close_subcircuit(Text card) {
    if (block().is_unclosed) open_.pop_back();
    if (!open_.empty()) return open_.pop_back();
    if (!deck_.is_in_library(card)) throw Fault(card, "there is no open .subckt for this card to end");
  }

  /// No command is run. Without an .endc, the block ends at the next dot card.
  void read_control_block(Text start) {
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
      if (command == "ac") deck_.commanded_sweeps.push_back(card);
      note_analysis(card, '.' + command);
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
  Deck deck_;
  CardStream cards_;
  /// The subcircuits whose .ends is still to come.
  std::vector<std::size_t> open_;
  /// As in Outline.
  std::set<const char*> unclosed_;
  /// The .end card of each library that has one, by the end of the library's cards.
  std::map<const Text*, Text> ends_;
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

bool Deck::is_in_library(Text card) const {
  const auto after = libraries.upper_bound(card.data());
  return after != libraries.begin() &&
         std::less<>()(card.data(), std::to_address(std::prev(after)->second.end()));
}

std::string Deck::missing_files_note() const {
  const auto listed = [](std::span<const Text> files, Text fault) -> std::string {
    if (files.empty()) return {};
    const auto quoted = [](Text name) { return fmt::format("'{}'", name); };
    return fmt::format("; {} {}", support::list_in_words(support::transformed(files, quoted)), fault);
  };
  return listed(missing, "could not be found") + listed(encrypted, "could not be decrypted");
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
