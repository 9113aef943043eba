#include "frontend/schematic/library.hpp"

#include <fmt/core.h>

#include "frontend/schematic/stock_symbols.hpp"
#include "frontend/source/limits.hpp"

namespace symsens::frontend::schematic {
namespace {

namespace fs = std::filesystem;

/// One or two backslashes separate folders, except that a single one may protect a blank.
std::string path_of(Text written) {
  std::string path;
  for (std::size_t at = 0; at < written.size(); ++at) {
    const Text pair = written.substr(at, 2);
    if (pair == R"(\\)" || pair == R"(\ )") ++at;
    path += written[at] == '\\' ? '/' : written[at];
  }
  return path;
}

std::optional<fs::path> path_in(const std::optional<Found>& found) {
  return found ? std::optional(found->path) : std::nullopt;
}

std::string sheet_name_of(const Symbol& symbol) {
  return fs::path(symbol.file->written->path).stem().string() + ".asc";
}

}  // namespace

Library::Library(const File& top, const ReadOptions& options, Sources& sources, Report& report)
    : sources_(&sources), report_(&report), search_path_(top.written->path, options, {"sym"}) {}

const Symbol& Library::symbol_of(const Part& part, const Sheet& sheet) {
  const std::string path = path_of(part.symbol);
  const std::pair key(sheet.file, path);
  auto entry = found_.find(key);
  if (entry == found_.end()) {
    if (found_.size() == limits::files) {
      throw Fault(part.symbol, fmt::format("the schematic is too large: the limit is {} different symbols",
                                           limits::files));
    }
    entry = found_.emplace(key, find_symbol(path, part, sheet)).first;
  }
  if (entry->second == nullptr) reject_as_unknown(path, part);
  return *entry->second;
}

const Symbol* Library::find_symbol(const std::string& path, const Part& part, const Sheet& sheet) {
  std::optional<Symbol> stock = stock_symbol(path);
  const std::string name = path + ".asy";
  const fs::path from = sheet.file->written->path;
  const std::optional<Snapshot::Include> file = sources_->find(from, name, [&] {
    const std::optional<Found> found = search_path_.find(name, from, part.symbol);
    const bool has_folder = path.find('/') != std::string::npos;
    return path_in(found || stock || has_folder ? found : search_path_.find_in_subfolders(name, part.symbol));
  });
  if (!file) return stock ? &from_stock_.emplace(path, std::move(*stock)).first->second : nullptr;
  if (!from_files_.contains(file->identity)) {
    from_files_.emplace(
        file->identity,
        read_symbol(sources_->load(file->path, Sources::Role::drawing, part.symbol), *report_));
  }
  return &from_files_.at(file->identity);
}

void Library::reject_as_unknown(const std::string& path, const Part& part) const {
  const std::string remedy = fmt::format(
      "put '{}.asy' in the folder of the schematic, or add its folder to the search path; of LTspice's own "
      "symbols, only the primitives are built in",
      path.substr(path.rfind('/') + 1));
  throw Fault(part.symbol, fmt::format("cannot find the symbol '{}', so its pins are unknown", path),
              search_path_.remedy(remedy));
}

const std::optional<Snapshot::Include>& Library::find_sheet(const Part& part, const Symbol& symbol) {
  if (const auto known = sheets_.find(&symbol); known != sheets_.end()) return known->second;
  const fs::path from = symbol.file->written->path;
  const std::string name = sheet_name_of(symbol);
  return sheets_[&symbol] =
             sources_->find(from, name, [&] { return path_in(search_path_.find(name, from, part.symbol)); });
}

Sheet Library::sheet_of(const Part& part, const Symbol& symbol) {
  const std::optional<Snapshot::Include>& file = find_sheet(part, symbol);
  if (!file) {
    throw Fault(
        part.symbol,
        fmt::format("this symbol names no model, and its sheet '{}' cannot be found", sheet_name_of(symbol)),
        search_path_.remedy("put the sheet in the folder of the symbol, or give the part the name of a "
                            "subcircuit as its Value"));
  }
  return read_sheet(sources_->load(file->path, Sources::Role::drawing, part.symbol), *sources_, *report_);
}

}  // namespace symsens::frontend::schematic
