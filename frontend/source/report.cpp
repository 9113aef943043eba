#include "frontend/source/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "frontend/source/limits.hpp"

namespace symsens::frontend {
namespace {

constexpr std::size_t max_repeats = 1000;
/// Before repeats are folded.
constexpr std::size_t max_warnings = 10'000;
constexpr std::size_t longest_message = 400;

/// A message quotes the input, in which one word may be megabytes long.
std::string abridged(std::string message) {
  if (message.size() > longest_message) {
    message.replace(longest_message / 2, message.size() - longest_message, "...");
  }
  return message;
}

std::vector<support::Diagnostic> in_file_order(std::vector<support::Diagnostic> diagnostics) {
  std::ranges::sort(diagnostics, {}, [](const support::Diagnostic& diagnostic) {
    const support::Span& where = diagnostic.where;
    return std::tuple(where.file ? std::string_view(where.file->path) : std::string_view(), where.offset);
  });
  return diagnostics;
}

}  // namespace

std::string Report::position(Text text) const {
  const support::Span span = locate(text);
  return fmt::format("{}:{}", span.file->path, span.line());
}

void Report::error(const Fault& fault) {
  if (places_.insert(fault.where.data()).second) {
    errors_.push_back(sources_->with_part(
        {support::Severity::error, locate(fault.where), abridged(fault.what()), abridged(fault.remedy)}));
  } else {
    ++repeats_;
  }
  if (errors_.size() < limits::errors && repeats_ < max_repeats) return;
  std::vector<support::Diagnostic> all = in_file_order(errors_);
  all.push_back({support::Severity::note, {}, "stopped reading after too many errors", {}});
  support::fail(all);
}

void Report::warn(support::Span where, std::string message, std::string remedy) {
  remark({support::Severity::warning, std::move(where), abridged(std::move(message)),
          abridged(std::move(remedy))});
}

void Report::note(support::Span where, std::string message, std::string remedy) {
  remark(
      {support::Severity::note, std::move(where), abridged(std::move(message)), abridged(std::move(remedy))});
}

void Report::remark(support::Diagnostic diagnostic) {
  if (warnings_.size() < max_warnings) {
    if (remarks_.emplace(diagnostic.where.file.get(), diagnostic.where.offset, diagnostic.message).second)
      warnings_.push_back(sources_->with_part(std::move(diagnostic)));
  } else if (warnings_.size() == max_warnings) {
    warnings_.push_back({support::Severity::note, {}, "further warnings are not shown", {}});
  }
}

void Report::stop_on_errors() const {
  if (!errors_.empty()) support::fail(in_file_order(errors_));
}

}  // namespace symsens::frontend
