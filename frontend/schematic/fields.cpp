#include "frontend/schematic/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/source/limits.hpp"
#include "frontend/source/lines.hpp"

namespace symsens::frontend::schematic {
namespace {

/// The stock symbols and the meaning of coordinates are known only for this version.
void require_version_4(Fields& fields) {
  const Text version = fields.take("a version");
  if (version == "4" || version.starts_with("4.")) return;
  throw Fault(version, fmt::format("version {} of LTspice's file format is not supported", version),
              "save the file with LTspice IV or later, or export a netlist with View > SPICE Netlist");
}

/// LTspice writes no comments, but scripts that generate schematics do.
bool is_comment(Text line) { return line.empty() || line.find_first_of("*;#") == 0; }

}  // namespace

Fields::Fields(Text line)
    : line_(line), keyword_(support::fold_case(first_word(line))), rest_(after_first_word(line)) {}

bool Fields::is(std::initializer_list<std::string_view> keywords) const {
  return std::ranges::count(keywords, keyword_) > 0;
}

Text Fields::take(std::string_view what) {
  if (rest_.empty()) reject_as_incomplete(what);
  const Text field = first_word(rest_);
  rest_ = after_first_word(rest_);
  return field;
}

std::int64_t Fields::take_integer(std::string_view what) {
  const Text field = take(what);
  const char* last = std::to_address(field.end());
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(std::to_address(field.begin()), last, value);
  if (end != last) throw Fault(field, fmt::format("expected {} as a whole number, not '{}'", what, field));
  if (error != std::errc() || value > limits::coordinate || value < -limits::coordinate)
    throw Fault(field, fmt::format("this number is too large: the limit is {}", limits::coordinate));
  return value;
}

Point Fields::take_point() { return {take_integer("a coordinate"), take_integer("a coordinate")}; }

Text Fields::take_all_but(std::size_t count, std::string_view what) {
  Text head = rest_;
  for (; count > 0; --count) {
    while (!head.empty() && !is_blank(head.back())) head.remove_suffix(1);
    head = trim(head);
  }
  if (head.empty()) reject_as_incomplete(what);
  rest_ = trim(rest_.substr(head.size()));
  return head;
}

void Fields::expect_end() const {
  if (!rest_.empty()) throw Fault(rest_, fmt::format("unexpected '{}'", rest_));
}

void Fields::reject_keyword(std::string_view kind_of_file) const {
  throw Fault(first_word(line_),
              fmt::format("'{}' is not a keyword of an LTspice {}", first_word(line_), kind_of_file),
              "remove this line, or save the file again with LTspice");
}

void Fields::reject_as_incomplete(std::string_view what) const {
  throw Fault(line_, fmt::format("this line is incomplete: expected {}", what));
}

Text require_short(Text name) {
  if (name.size() <= limits::label_bytes) return name;
  throw Fault(name, fmt::format("this name is too long: the limit is {} bytes", limits::label_bytes));
}

void read_lines(const File& file, Report& report, const std::function<void(Fields&)>& read) {
  for (Text rest = file.blanked; !rest.empty();) {
    Fields fields(take_line(rest));
    if (is_comment(fields.line()) || fields.is({"window", "line", "rectangle", "circle", "arc"})) continue;
    report.attempt([&] { fields.is({"version"}) ? require_version_4(fields) : read(fields); });
  }
}

}  // namespace symsens::frontend::schematic
