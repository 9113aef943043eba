// Collects the errors and warnings of one reading.
#pragma once

#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "frontend/source/fault.hpp"
#include "frontend/source/sources.hpp"

namespace symsens::frontend {

class Report {
 public:
  explicit Report(const Sources& sources) : sources_(&sources) {}

  support::Span locate(Text text) const { return sources_->locate(text); }
  /// "file:line", for a message that mentions a second place.
  std::string position(Text text) const;

  /// The file of the netlist itself, for is_in_netlist().
  void set_netlist(std::shared_ptr<const support::SourceFile> file) { netlist_ = std::move(file); }
  /// False for a place in an included file.
  bool is_in_netlist(const support::Span& where) const { return where.file == netlist_; }

  /// Keeps one error for each source location, even if many instances share the location. Throws Error when
  /// there are too many errors.
  void error(const Fault& fault);
  void warn(support::Span where, std::string message, std::string remedy = {});
  /// Reports a choice that symsens made for the user.
  void note(support::Span where, std::string message, std::string remedy = {});
  /// A warning or a note.
  void remark(support::Diagnostic diagnostic);

  /// Runs `step`, and records the Fault that it may throw.
  template <class Step>
  void attempt(const Step& step) {
    try {
      step();
    } catch (const Fault& fault) {
      error(fault);
    }
  }

  /// Throws Error if there are errors, since the next stage would only report their consequences.
  void stop_on_errors() const;
  const std::vector<support::Diagnostic>& warnings() const { return warnings_; }

 private:
  const Sources* sources_;
  std::shared_ptr<const support::SourceFile> netlist_;
  std::vector<support::Diagnostic> errors_;
  std::vector<support::Diagnostic> warnings_;
  std::set<const char*> places_;
  /// The locations and texts of the warnings, so that a warning in a subcircuit is not repeated for each
  /// instance.
  std::set<std::tuple<const void*, std::size_t, std::string>> remarks_;
  std::size_t repeats_ = 0;
};

}  // namespace symsens::frontend
