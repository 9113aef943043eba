#include "frontend/schematic/directives.hpp"

#include <algorithm>

#include "frontend/source/cards.hpp"

namespace symsens::frontend::schematic {
namespace {

bool is_comment(Text line) { return line.empty() || line.starts_with('*') || line.starts_with(';'); }

/// Whether a net's name on this card can change the response. A .meas card, for example, is ignored.
bool may_use_nets(const std::string& keyword) {
  return !keyword.starts_with('.') || keyword == ".func" || keyword == ".param" || keyword == ".output";
}

}  // namespace

std::vector<Text> write_directives(const Sheet& sheet, bool is_top, const Nets& nets, GeneratedText& netlist,
                                   Report& report) {
  std::vector<Text> libraries;
  // The first word of the current card, and the number of open .subckt cards.
  std::string keyword;
  int depth = 0;
  for (const Text line : sheet.directives) {
    if (is_comment(line)) continue;
    if (!line.starts_with('+')) keyword = support::fold_case(first_word(line));
    if (keyword.empty()) {
      report.error({line, "there is no directive before this line for the + to continue",
                    "put the whole card into one directive"});
    }
    depth += keyword == ".subckt" && !line.starts_with('+') ? 1 : keyword == ".ends" ? -1 : 0;
    // A model that was pasted into a text may have an .end, which must not end the whole netlist.
    if (keyword == ".end" && line.data() != sheet.directives.back().data())
      report.note(report.locate(line),
                  "in a schematic, .end is ignored, so the next directives are read too");
    if (keyword == ".end" || (!is_top && keyword == ".ac")) continue;
    if (depth == 0 && may_use_nets(keyword)) nets.warn_of_numbered_nets(line, line);
    if (!is_top && depth == 0 && keyword == ".lib") {
      libraries.push_back(line);
    } else {
      write_directive(line, netlist);
    }
  }
  return libraries;
}

void write_directive(Text line, GeneratedText& netlist) {
  for (std::size_t at = line.find(R"(\\)"); at != Text::npos; at = line.find(R"(\\)")) {
    netlist.copy(line.substr(0, at + 1));
    line.remove_prefix(at + 2);
  }
  netlist.copy(line);
  netlist.punctuate("\n");
}

}  // namespace symsens::frontend::schematic
