// The syntax that sheets and symbols share: each line is a keyword, and then fields between blanks.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>

#include "frontend/schematic/geometry.hpp"
#include "frontend/source/report.hpp"

namespace symsens::frontend::schematic {

/// The fields of one line. A field that is missing or malformed causes a Fault.
class Fields {
 public:
  explicit Fields(Text line);

  Text line() const { return line_; }
  /// Whether the keyword is one of these, which are in lower case.
  bool is(std::initializer_list<std::string_view> keywords) const;

  /// `what` describes the field in a message.
  Text take(std::string_view what);
  std::int64_t take_integer(std::string_view what);
  Point take_point();
  /// Everything that has not been taken. It may be empty.
  Text rest() const { return rest_; }
  /// Takes all but the last `count` fields as one text, which may contain blanks.
  Text take_all_but(std::size_t count, std::string_view what);
  void expect_end() const;

  [[noreturn]] void reject_keyword(std::string_view kind_of_file) const;

 private:
  [[noreturn]] void reject_as_incomplete(std::string_view what) const;

  Text line_;
  std::string keyword_;
  Text rest_;
};

/// The place for a message about the file as a whole.
inline Text start_of(const File& file) { return Text(file.blanked).substr(0, 0); }

/// Returns the name of a net or a pin. The netlist repeats such a name many times, so its length is limited.
Text require_short(Text name);

/// Calls `read` for each line, except the version and those that only change the appearance. After a Fault,
/// reading continues with the next line.
void read_lines(const File& file, Report& report, const std::function<void(Fields&)>& read);

}  // namespace symsens::frontend::schematic
