// The destination of a command's results: standard output, or a file that is written atomically.
#pragma once

#include <array>
#include <filesystem>
#include <optional>

#include "cli/io/async_writer.hpp"
#include "cli/io/whole_files.hpp"
#include "cli/job/command.hpp"

namespace symsens::cli {

/// Writes any number of bytes, with a buffer of constant size.
class Sink {
 public:
  /// Without a file, writes to standard output. The first 4 MiB are buffered, so that most errors leave
  /// standard output empty.
  Sink(const Job& job, const std::optional<std::filesystem::path>& file);

  /// Announces that at least this many bytes will be written.
  void reserve(double bytes) {
    if (draft_) draft_->reserve(bytes);
  }
  /// Text should come in whole lines, since a progress line may follow.
  void write(std::string_view bytes);
  /// Publishes the files of all sinks, or none of them after an error.
  static void finish(std::span<Sink* const> sinks);
  void finish() { finish(std::array{this}); }

 private:
  void print();

  const Job* job_;
  std::unique_ptr<Draft> draft_;
  /// Created only for a large file.
  std::unique_ptr<AsyncWriter> writer_;
  std::string buffer_;
  std::size_t flush_threshold_;
};

class Destination {
 public:
  /// The flag stores its value in this object.
  Flag flag(std::string names = "-o,--file", std::string help = "Write here instead of to standard output");
  const std::optional<std::filesystem::path>& file() const { return file_; }
  /// The requested format. The default is the format that the file's extension names, or else the first
  /// format.
  template <class Format>
  Format format(std::optional<Format> asked,
                const std::vector<std::pair<std::string, std::optional<Format>>>& formats) const {
    for (const auto& [word, each] : formats) {
      if (!asked && file_ && file_->extension() == '.' + word) asked = each;
    }
    return asked.value_or(*formats.front().second);
  }

  /// Throws UsageError if the file is the job's netlist, an included file, or one of `others`.
  void protect(const Job& job, std::span<const std::filesystem::path> others = {}) const;
  Sink open(const Job& job, std::span<const std::filesystem::path> others = {}) const;
  /// Writes the text to the file and returns nothing. Without a file, returns the text for standard output.
  std::string deliver(const Job& job, std::string text) const;
  /// The same for a command without a job. Throws UsageError if the file is one of `inputs`.
  std::string deliver(std::span<const std::filesystem::path> inputs, std::string text) const;

 private:
  void protect(std::span<const std::filesystem::path> inputs) const;

  std::optional<std::filesystem::path> file_;
};

}  // namespace symsens::cli
