// The files of a netlist. Each file is stored twice. The original text is for messages. In the second copy,
// comments and continuation marks are replaced by spaces, so each card is contiguous and keeps its offset.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontend/source/fault.hpp"
#include "frontend/source/formats.hpp"
#include "frontend/source/source_map.hpp"
#include "support/diagnostic.hpp"
#include "symsens/snapshot.hpp"

namespace symsens::frontend {

struct File {
  std::shared_ptr<const support::SourceFile> written;
  std::string blanked;
  /// The first line, if the file is the netlist itself and not an include.
  Text title;
  std::vector<Text> cards;
  /// Only a netlist has a title and cards.
  Format format = Format::netlist;
  /// Empty, unless this is the netlist that was generated from a schematic.
  SourceMap origins;
};

class Sources {
 public:
  /// The main `netlist` may also be a schematic. A `drawing` is a symbol or a sheet that a schematic uses.
  enum class Role : std::uint8_t { netlist, include, drawing };

  /// If a snapshot is given, files are read from the snapshot instead of the disk.
  explicit Sources(const Snapshot* replayed = nullptr) : replayed_(replayed) {}
  bool is_replay() const { return replayed_ != nullptr; }

  /// A Fault from `add` or `load` points at `cause`.
  const File& add(std::string_view bytes, const std::filesystem::path& path, Role role, Text cause = {});
  const File& load(const std::filesystem::path& path, Role role, Text cause = {});
  /// Adds the netlist of a schematic, under the schematic's path. A snapshot does not contain it.
  const File& add_generated(GeneratedText netlist, const File& schematic);
  /// The file that `name` means in the file `from`. `search` looks for it on the disk.
  std::optional<Snapshot::Include> find(const std::filesystem::path& from, Text name,
                                        const std::function<std::optional<std::filesystem::path>()>& search);

  /// The span has no file if the text is not part of any loaded file. Generated text is traced to its origin.
  support::Span locate(Text text) const;

  /// Records that these lines of a schematic describe the part `name`.
  void name_part(Text lines, Text name);
  /// Appends the name and the position of the part to the message, if the diagnostic is about a part.
  support::Diagnostic with_part(support::Diagnostic diagnostic) const;

  /// The paths of the loaded files, sorted and without duplicates.
  std::vector<std::filesystem::path> loaded() const { return {loaded_.begin(), loaded_.end()}; }
  Snapshot snapshot() && { return std::move(snapshot_); }

 private:
  struct Part {
    support::Span lines;
    Text name;
  };

  File& keep(std::string path, std::string text);
  const File* file_of(Text text) const;

  const Snapshot* replayed_;
  Snapshot snapshot_;
  /// The path by which each included file was first found.
  std::map<std::filesystem::path, std::string> spellings_;
  /// By the address of the blanked text.
  std::map<const char*, std::unique_ptr<File>> files_;
  /// By the file, and the offset at which the part ends.
  std::map<std::pair<const support::SourceFile*, std::size_t>, Part> parts_;
  std::set<std::filesystem::path> loaded_;
  std::size_t bytes_ = 0;
};

}  // namespace symsens::frontend
