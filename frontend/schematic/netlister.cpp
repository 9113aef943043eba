#include "frontend/schematic/netlister.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/schematic/directives.hpp"
#include "frontend/schematic/library.hpp"
#include "frontend/schematic/names.hpp"
#include "frontend/source/limits.hpp"
#include "frontend/source/lines.hpp"
#include "frontend/source/ltspice_files.hpp"

namespace symsens::frontend::schematic {
namespace {

std::string title_of(const File& file) {
  std::string name = std::filesystem::path(file.written->path).filename().string();
  std::ranges::replace_if(name, is_blank, ' ');
  return "* " + name;
}

class Netlister {
 public:
  Netlister(const File& top, const ReadOptions& options, Sources& sources, Report& report)
      : report_(&report), library_(top, options, sources, report), start_(Text(top.blanked).substr(0, 0)) {
    netlist_.write(title_of(top) + '\n', start_);
    const Sheet sheet = read_sheet(top, sources, report);
    write_sheet(sheet, nullptr);
    // Writing a block may add further blocks.
    while (!pending_.empty()) {
      const Block block = std::move(pending_.back());
      pending_.pop_back();
      write_sheet(block.sheet, &block);
    }
    write_libraries();
    netlist_.write(".backanno\n.end\n", start_);
  }

  GeneratedText netlist() && { return std::move(netlist_); }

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
                      std::back_inserter(library_cards_));
    if (block != nullptr)
      netlist_.write(fmt::format(".ends {}\n", subcircuits_.at(block->symbol)), block->origin);
  }

  std::vector<PartCard> cards_of(const Sheet& sheet) {
    std::vector<PartCard> cards;
    for (const Part& part : sheet.parts) {
      report_->attempt([&] {
        const Symbol& symbol = library_.symbol_of(part, sheet);
        if (is_decoration(part, symbol)) return;
        count_pins(part, symbol);
        const PartCard& card = cards.emplace_back(card_of(part, symbol, *report_));
        if (card.kind == PartCard::Kind::block) add_block(part, symbol);
      });
    }
    return cards;
  }

  /// Such as a title block or a logo. A block without pins still has a sheet, which may use global nets.
  bool is_decoration(const Part& part, const Symbol& symbol) {
    return symbol.pins.empty() && !part.attributes.prefix && symbol.defaults.prefix.value_or("").empty() &&
           !library_.has_sheet(part, symbol);
  }

  void count_pins(const Part& part, const Symbol& symbol) {
    pins_ += symbol.node_count();
    if (pins_ <= limits::schematic_pins) return;
    support::fail(report_->locate(part.line),
                  fmt::format("the schematic is too large: the limit is {} pins", limits::schematic_pins));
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
      write_field(field);
    }
    netlist_.punctuate("\n");
    first_uses_.emplace(card.letter, line);
    for (const Field& file : card.libraries) {
      if (named_files_.emplace(report_->locate(file.origin).file.get(), file.text).second)
        model_files_.push_back(file);
    }
  }

  void write_nodes(const std::vector<std::string>& nodes, Text origin) {
    for (const std::string& node : nodes) netlist_.write(' ' + node, origin);
  }

  void write_field(const Field& field) {
    field.text.data() == field.origin.data() ? netlist_.copy(field.text)
                                             : netlist_.write(field.text, field.origin);
  }

  void write_libraries() {
    for (const StandardModels& models : standard_models) {
      const auto use = first_uses_.find(models.letter);
      if (use == first_uses_.end()) continue;
      for (const Text name : models.defaults) {
        if (!name.empty()) netlist_.write(fmt::format(".model {0} {0}\n", name), use->second);
      }
      netlist_.write(fmt::format(".lib {}\n", models.library), use->second);
    }
    for (const Text card : library_cards_) write_directive(card, netlist_);
    for (const Field& file : model_files_) {
      const bool needs_quotes = !file.text.starts_with('"') && as_word(file.text) != file.text;
      netlist_.write(needs_quotes ? ".lib \"" : ".lib ", file.origin);
      write_field(file);
      netlist_.punctuate(needs_quotes ? "\"\n" : "\n");
    }
  }

  Report* report_;
  Library library_;
  /// The origin of text that belongs to the schematic as a whole.
  Text start_;
  GeneratedText netlist_;
  std::size_t pins_ = 0;
  std::vector<Block> pending_;
  std::map<const Symbol*, std::string> subcircuits_;
  support::UniqueNames subcircuit_names_{support::UniqueNames::Case::ignored,
                                         support::UniqueNames::Suffix::copy_number};
  /// The first SYMBOL line for each letter.
  std::map<char, Text> first_uses_;
  /// The .lib cards of the blocks, and the libraries that symbols name.
  std::vector<Text> library_cards_;
  std::vector<Field> model_files_;
  std::set<std::pair<const support::SourceFile*, Text>> named_files_;
};

}  // namespace

const File& as_netlist(const File& file, const ReadOptions& options, Sources& sources, Report& report) {
  if (file.format != Format::sheet) return file;
  GeneratedText netlist = Netlister(file, options, sources, report).netlist();
  report.stop_on_errors();
  return sources.add_generated(std::move(netlist), file);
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
