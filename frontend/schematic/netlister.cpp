#include "frontend/schematic/netlister.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/schematic/directives.hpp"
#include "frontend/schematic/library.hpp"
#include "frontend/schematic/library_cards.hpp"
#include "frontend/schematic/names.hpp"
#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"

namespace symsens::frontend::schematic {
namespace {

std::string title_of(const File& file) {
  std::string name = std::filesystem::path(file.written->path).filename().string();
  std::ranges::replace_if(name, is_blank, ' ');
  return "* " + name;
}

/// "I(A)" could then mean either of them. The netlist reader refuses two parts that also have the same
/// letter.
void warn_of_equal_names(std::span<const PartCard> cards, Report& report) {
  std::map<std::string, const PartCard*> first;
  for (const PartCard& card : cards) {
    if (card.kind == PartCard::Kind::jumper) continue;
    const Text name = *card.part->attributes.inst_name;
    const PartCard& other = *first.emplace(support::fold_case(name), &card).first->second;
    if (other.letter == card.letter) continue;
    report.warn(report.locate(name), fmt::format("there is already a part named '{}'", name),
                fmt::format("rename one of them, or call them '{}' and '{}'", other.name, card.name));
  }
}

class Netlister {
 public:
  Netlister(const File& top, const ReadOptions& options, Sources& sources, Report& report)
      : top_(&top), sources_(&sources), report_(&report), library_(top, options, sources, report) {}

  GeneratedText netlist() && {
    const Text start = start_of(*top_);
    netlist_.write(title_of(*top_) + '\n', start);
    const Sheet sheet = read_sheet(*top_, *sources_, *report_);
    write_sheet(sheet, nullptr);
    if (sheet.parts.empty() && sheet.directives.empty()) throw Fault(start, "this schematic has no parts");
    // Writing a block may add further blocks.
    while (!pending_.empty()) {
      const Block block = std::move(pending_.back());
      pending_.pop_back();
      write_sheet(block.sheet, &block);
    }
    for (const Text line : hoisted_) write_directive(line, netlist_);
    library_cards_.write(netlist_);
    netlist_.write(".backanno\n.end\n", start);
    report_->stop_on_errors();
    return std::move(netlist_);
  }

 private:
  /// A sheet below the top. It becomes a subcircuit.
  struct Block {
    Sheet sheet;
    const Symbol* symbol = nullptr;
    /// The SYMBOL line of its first instance.
    Text origin;
  };

  void write_sheet(const Sheet& sheet, const Block* block) {
    report_->stop_on_errors();
    const std::vector<PartCard> cards = cards_of(sheet);
    report_->stop_on_errors();
    Nets nets(sheet, cards, block != nullptr ? std::span(block->symbol->pins) : std::span<const Pin>(),
              *report_);
    if (block != nullptr) {
      netlist_.write(fmt::format("\n.subckt {}", subcircuits_.at(block->symbol)), block->origin);
      write_nodes(nets.nodes_of_ports(*block->symbol), block->origin);
      netlist_.punctuate("\n");
    }
    for (const PartCard& card : cards) write_card(card, nets);
    for (const PartCard& card : cards) {
      for (const Field& field : card.fields) nets.warn_of_numbered_nets(field.text, field.origin);
    }
    for (const Tie& tie : nets.ties())
      netlist_.write(fmt::format("{} {} {} 0\n", tie_name(tie.node), tie.node, tie.net), tie.label);
    std::ranges::copy(write_directives(sheet, block == nullptr, nets, netlist_, *report_),
                      std::back_inserter(hoisted_));
    if (block != nullptr)
      netlist_.write(fmt::format(".ends {}\n", subcircuits_.at(block->symbol)), block->origin);
  }

  std::vector<PartCard> cards_of(const Sheet& sheet) {
    std::vector<PartCard> cards;
    for (const Part& part : sheet.parts) {
      report_->attempt([&] {
        const Symbol& symbol = library_.symbol_of(part, sheet);
        if (is_decoration(part, symbol)) return;
        count(part, symbol);
        const PartCard& card = cards.emplace_back(card_of(part, symbol, *report_));
        if (card.kind == PartCard::Kind::block) add_block(part, symbol);
      });
    }
    warn_of_equal_names(cards, *report_);
    return cards;
  }

  /// Such as a title block or a logo. A block without pins still has a sheet, which may use global nets.
  bool is_decoration(const Part& part, const Symbol& symbol) {
    return symbol.pins.empty() && !part.attributes.prefix && symbol.defaults.prefix.value_or("").empty() &&
           !library_.has_sheet(part, symbol);
  }

  /// Each part repeats the pins and the defaults of its symbol, so the files' sizes do not limit the work.
  void count(const Part& part, const Symbol& symbol) {
    pins_ += symbol.node_count();
    bytes_ += symbol.defaults.size();
    if (pins_ <= limits::schematic_pins && bytes_ <= limits::source_bytes) return;
    support::fail(report_->locate(part.line),
                  fmt::format("the schematic is too large: the limits are {} pins and {} MiB of attributes",
                              limits::schematic_pins, limits::source_bytes >> 20U));
  }

  void add_block(const Part& part, const Symbol& symbol) {
    if (subcircuits_.contains(&symbol)) return;
    pending_.push_back({library_.sheet_of(part, symbol), &symbol, part.line});
    const std::string stem = std::filesystem::path(symbol.file->written->path).stem().string();
    subcircuits_.emplace(&symbol, subcircuit_names_.take(as_word(stem)));
  }

  void write_card(const PartCard& card, Nets& nets) {
    if (card.kind == PartCard::Kind::jumper) return;
    const Text line = card.part->line;
    netlist_.write(card.name, *card.part->attributes.inst_name);
    write_nodes(nets.nodes_of(card), line);
    if (card.kind == PartCard::Kind::block) netlist_.write(' ' + subcircuits_.at(card.symbol), line);
    for (const Field& field : card.fields) {
      netlist_.punctuate(" ");
      netlist_.write(field.text, field.origin);
    }
    netlist_.punctuate("\n");
    library_cards_.add(card, *report_);
  }

  void write_nodes(const std::vector<std::string>& nodes, Text origin) {
    for (const std::string& node : nodes) netlist_.write(' ' + node, origin);
  }

  const File* top_;
  Sources* sources_;
  Report* report_;
  Library library_;
  GeneratedText netlist_;
  std::size_t pins_ = 0;
  std::size_t bytes_ = 0;
  std::vector<Block> pending_;
  std::map<const Symbol*, std::string> subcircuits_;
  support::UniqueNames subcircuit_names_{support::UniqueNames::Case::ignored,
                                         support::UniqueNames::Suffix::copy_number};
  /// The .lib cards of the blocks.
  std::vector<Text> hoisted_;
  LibraryCards library_cards_;
};

}  // namespace

const File& netlist_of(const File& schematic, const ReadOptions& options, Sources& sources, Report& report) {
  return sources.add_generated(Netlister(schematic, options, sources, report).netlist(), schematic);
}

Export export_netlist(const std::filesystem::path& path, const ReadOptions& options) {
  Sources sources;
  Report report(sources);
  std::string netlist;
  report.attempt([&] {
    const File& file = sources.load(path, Sources::Role::netlist);
    netlist = Netlister(file, options, sources, report).netlist().text();
  });
  report.stop_on_errors();
  return {std::move(netlist), report.warnings(), sources.loaded()};
}

}  // namespace symsens::frontend::schematic
