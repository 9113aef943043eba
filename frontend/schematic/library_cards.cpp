#include "frontend/schematic/library_cards.hpp"

#include <fmt/core.h>

#include "frontend/schematic/names.hpp"
#include "frontend/source/ltspice_files.hpp"

namespace symsens::frontend::schematic {

void LibraryCards::add(const PartCard& card, const Report& report) {
  first_uses_.emplace(card.letter, card.part->line);
  for (const Field& file : card.libraries) {
    if (seen_.emplace(report.locate(file.origin).file.get(), file.text).second) files_.push_back(file);
  }
}

void LibraryCards::write(GeneratedText& netlist) const {
  for (const StandardModels& models : standard_models) {
    const auto use = first_uses_.find(models.letter);
    if (use == first_uses_.end()) continue;
    for (const Text name : models.defaults) {
      if (!name.empty()) netlist.write(fmt::format(".model {0} {0}\n", name), use->second);
    }
    netlist.write(fmt::format(".lib {}\n", models.library), use->second);
  }
  for (const Field& file : files_) {
    const bool needs_quotes = !file.text.starts_with('"') && as_word(file.text) != file.text;
    netlist.write(needs_quotes ? ".lib \"" : ".lib ", file.origin);
    netlist.write(file.text, file.origin);
    netlist.punctuate(needs_quotes ? "\"\n" : "\n");
  }
}

}  // namespace symsens::frontend::schematic
