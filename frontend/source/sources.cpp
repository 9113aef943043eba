#include "frontend/source/sources.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <functional>
#include <system_error>

#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"
#include "support/encoding.hpp"

namespace symsens::frontend {
namespace {

/// Stops soon after `most` bytes, since a pipe or a device may never end.
std::string read_bytes(const std::filesystem::path& path, std::size_t most, Text cause) {
  std::ifstream stream(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (stream && bytes.size() <= most) {
    stream.read(block.data(), block.size());
    bytes.append(block.data(), stream.gcount());
  }
  if (!stream && !stream.eof()) {
    const std::string reason = std::generic_category().message(errno);
    throw Fault(cause, fmt::format("cannot read '{}': {}", path.string(), reason));
  }
  return bytes;
}

std::filesystem::path resolved(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::path whole = std::filesystem::weakly_canonical(path, error);
  return error ? path : whole;
}

void require_suitable(Format format, Sources::Role role, const std::filesystem::path& path, Text cause) {
  if (format == Format::symbol && role != Sources::Role::drawing) {
    throw Fault(cause,
                fmt::format("'{}' is an LTspice symbol, which does not contain a circuit", path.string()),
                "name the schematic (.asc) or the netlist instead");
  }
  if (format == Format::sheet && role == Sources::Role::include) {
    throw Fault(cause, fmt::format("'{}' is an LTspice schematic, which cannot be included", path.string()),
                "convert it with 'symsens netlist', or place its symbol in another schematic");
  }
}

void cut(File& file, bool has_title) {
  if (has_title) file.title = Text(file.blanked).substr(0, file.blanked.find('\n'));
  file.cards = cut_into_cards(std::span<char>(file.blanked).subspan(file.title.size()));
}

}  // namespace

const File& Sources::add(std::string_view bytes, const std::filesystem::path& path, Role role, Text cause) {
  if (bytes.size() > limits::source_bytes - bytes_ || files_.size() == limits::files) {
    throw Fault(cause, fmt::format("with '{}' the netlist is too large: the limits are {} MiB and {} files",
                                   path.string(), limits::source_bytes >> 20U, limits::files));
  }
  bytes_ += bytes.size();
  if (role == Role::netlist) snapshot_.netlist = path;
  snapshot_.files.try_emplace(path, bytes);
  const Format format = format_of(bytes, path, cause);
  require_suitable(format, role, path, cause);
  std::optional<std::string> text = support::decode(bytes);
  if (!text) {
    throw Fault(cause, fmt::format("'{}' is not a text file, or is damaged", path.string()),
                "save the file as UTF-8");
  }
  File& file = keep(path.string(), std::move(*text));
  file.format = format;
  if (format == Format::netlist && role != Role::drawing) cut(file, role == Role::netlist);
  return file;
}

const File& Sources::add_generated(GeneratedText netlist, const File& schematic) {
  File& file = keep(schematic.written->path, netlist.text());
  file.origins = std::move(netlist).map();
  cut(file, true);
  return file;
}

File& Sources::keep(std::string path, std::string text) {
  auto file = std::make_unique<File>();
  file->written =
      std::make_shared<support::SourceFile>(support::SourceFile{std::move(path), std::move(text)});
  file->blanked = file->written->text;
  const char* address = file->blanked.data();
  return *files_.emplace(address, std::move(file)).first->second;
}

const File& Sources::load(const std::filesystem::path& path, Role role, Text cause) {
  loaded_.insert(path);
  if (replayed_ == nullptr)
    return add(read_bytes(path, limits::source_bytes - bytes_, cause), path, role, cause);
  const auto kept = replayed_->files.find(path);
  if (kept == replayed_->files.end())
    throw Fault(cause, fmt::format("the snapshot does not contain '{}'", path.string()));
  return add(kept->second, path, role, cause);
}

std::optional<Snapshot::Include> Sources::find(
    const std::filesystem::path& from, Text name,
    const std::function<std::optional<std::filesystem::path>()>& search) {
  const std::pair<std::string, std::string> key(from, name);
  if (replayed_ != nullptr) {
    const auto kept = replayed_->includes.find(key);
    return kept == replayed_->includes.end() ? std::nullopt
                                             : std::optional(snapshot_.includes[key] = kept->second);
  }
  const std::optional<std::filesystem::path> path = search();
  if (!path) return std::nullopt;
  return snapshot_.includes[key] = {*path, spellings_.try_emplace(resolved(*path), *path).first->second};
}

const File* Sources::file_of(Text text) const {
  const auto after = files_.upper_bound(text.data());
  if (after == files_.begin()) return nullptr;
  const auto& [start, file] = *std::prev(after);
  return std::greater<>()(text.data(), start + file->blanked.size()) ? nullptr : file.get();
}

support::Span Sources::locate(Text text) const {
  const File* file = file_of(text);
  if (file != nullptr && !file->origins.empty()) {
    text = file->origins.origin_of(text.data() - file->blanked.data(), text.size());
    file = file_of(text);
  }
  if (file == nullptr) return {};
  return {file->written, static_cast<std::uint32_t>(text.data() - file->blanked.data()),
          static_cast<std::uint32_t>(text.size())};
}

void Sources::name_part(Text lines, Text name) {
  const support::Span span = locate(lines);
  parts_[{span.file.get(), span.offset + span.length}] = {span, name};
}

support::Diagnostic Sources::with_part(support::Diagnostic diagnostic) const {
  const support::Span& where = diagnostic.where;
  const auto found = parts_.lower_bound({where.file.get(), where.offset});
  if (found == parts_.end()) return diagnostic;
  const auto& [lines, name] = found->second;
  if (lines.file != where.file || lines.offset > where.offset) return diagnostic;
  constexpr std::size_t longest_name = 80;
  diagnostic.message += fmt::format(" (part {:.{}}", name, longest_name);
  if (lines.line() != where.line())
    diagnostic.message += fmt::format(" at {}:{}", lines.file->path, lines.line());
  diagnostic.message += ')';
  return diagnostic;
}

}  // namespace symsens::frontend
