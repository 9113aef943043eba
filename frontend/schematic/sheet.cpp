#include "frontend/schematic/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/source/cards.hpp"

namespace symsens::frontend::schematic {
namespace {

Placement take_placement(Fields& fields) {
  constexpr auto orientations =
      std::to_array<std::string_view>({"r0", "r90", "r180", "r270", "m0", "m90", "m180", "m270"});
  const Point origin = fields.take_point();
  const Text word = fields.take("an orientation");
  const auto* found = std::ranges::find(orientations, support::fold_case(word));
  if (found == orientations.end()) {
    throw Fault(word, fmt::format("'{}' is not an orientation", word),
                "the orientations are R0, R90, R180, R270, M0, M90, M180 and M270");
  }
  const auto index = static_cast<int>(found - orientations.begin());
  return {origin, index % 4, index >= 4};
}

/// The two characters \n end a line, unless that backslash is the second of a pair.
void split_directives(Text text, std::vector<Text>& lines) {
  std::size_t start = 0;
  for (std::size_t at = text.find('\\'); at != Text::npos; at = text.find('\\', at + 2)) {
    if (text.substr(at + 1, 1) != "n") continue;
    lines.push_back(trim(text.substr(start, at - start)));
    start = at + 2;
  }
  lines.push_back(trim(text.substr(start)));
}

class SheetReader {
 public:
  SheetReader(const File& file, Sources& sources, Report& report)
      : sources_(&sources), report_(&report), sheet_{&file} {}

  void read(Fields& fields) {
    if (fields.is({"symattr"})) return read_attribute(fields);
    if (fields.is({"symbol"})) return start_part(fields.line());
    if (fields.is({"wire"})) return read_wire(fields);
    if (fields.is({"flag"})) return read_label(fields);
    if (fields.is({"text"})) return read_text(fields);
    if (fields.is({"bustap"}))
      throw Fault(fields.line(), "buses are not supported", "draw a wire or place a label for each net");
    if (!fields.is({"sheet", "iopin", "dataflag"})) fields.reject_keyword("schematic");
  }

  Sheet finish() && {
    finish_part();
    return std::move(sheet_);
  }

 private:
  void read_wire(Fields& fields) {
    sheet_.wires.push_back({fields.take_point(), fields.take_point()});
    fields.expect_end();
  }

  void read_label(Fields& fields) {
    const Point at = fields.take_point();
    sheet_.labels.push_back({at, require_short(fields.take_all_but(0, "the name of a net"))});
  }

  void start_part(Text line) {
    finish_part();
    last_line_ = line;
    sheet_.parts.push_back({line});
  }

  void read_attribute(Fields& fields) {
    if (sheet_.parts.empty()) throw Fault(fields.line(), "there is no SYMBOL line before this attribute");
    last_line_ = fields.line();
    sheet_.parts.back().attributes.read(fields);
  }

  /// The SYMBOL line is read after the attributes, so that a message about it can name the part.
  void finish_part() {
    if (sheet_.parts.empty()) return;
    Part& part = sheet_.parts.back();
    if (const Text name = part.attributes.inst_name.value_or(Text()); !name.empty())
      sources_->name_part(spanning(part.line, last_line_), name);
    report_->attempt([&] {
      Fields fields(part.line);
      part.symbol = fields.take_all_but(3, "a symbol, two coordinates and an orientation");
      part.placement = take_placement(fields);
    });
  }

  /// The position, the alignment and the size come before the mark that starts the text.
  void read_text(Fields& fields) {
    const auto is_at_mark = [&] { return fields.rest().find_first_of("!;") == 0; };
    for (int left = 4; left > 0 && !is_at_mark(); --left) fields.take("a position, an alignment and a size");
    const Text text = fields.rest();
    if (text.starts_with('!')) {
      split_directives(text.substr(1), sheet_.directives);
    } else if (!text.empty() && !is_at_mark()) {
      report_->warn(report_->locate(text), "this text is read as a comment",
                    "put ! before a SPICE directive, and ; before a comment");
    }
  }

  Sources* sources_;
  Report* report_;
  Sheet sheet_;
  /// The last line that belongs to the last part.
  Text last_line_;
};

}  // namespace

Sheet read_sheet(const File& file, Sources& sources, Report& report) {
  if (file.format != Format::sheet) {
    throw Fault(start_of(file), "this file is not an LTspice schematic",
                "a schematic starts with the lines 'Version 4' and 'SHEET'");
  }
  SheetReader reader(file, sources, report);
  read_lines(file, report, [&](Fields& fields) { reader.read(fields); });
  return std::move(reader).finish();
}

}  // namespace symsens::frontend::schematic
