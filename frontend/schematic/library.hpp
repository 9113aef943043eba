// Finds the symbols and the sheets that a schematic uses. Each symbol is searched for and read only once.
#pragma once

#include <map>
#include <string>

#include "frontend/schematic/sheet.hpp"
#include "frontend/source/search.hpp"

namespace symsens::frontend::schematic {

/// A missing file causes a Fault at the part.
class Library {
 public:
  Library(const File& top, const ReadOptions& options, Sources& sources, Report& report);

  /// A file hides a stock symbol of the same name. The reference is valid as long as the library.
  const Symbol& symbol_of(const Part& part, const Sheet& sheet);
  /// The sheet that has the name of the part's symbol.
  Sheet sheet_of(const Part& part, const Symbol& symbol);
  bool has_sheet(const Part& part, const Symbol& symbol) { return find_sheet(part, symbol).has_value(); }

 private:
  const Symbol* find_symbol(const std::string& path, const Part& part, const Sheet& sheet);
  const std::optional<Snapshot::Include>& find_sheet(const Part& part, const Symbol& symbol);
  [[noreturn]] void reject_as_unknown(const std::string& path, const Part& part) const;

  Sources* sources_;
  Report* report_;
  SearchPath search_path_;
  /// By the sheet and the name in it. Null if there is no such symbol.
  std::map<std::pair<const File*, std::string>, const Symbol*> found_;
  /// By the identity of the file, and by the name of a stock symbol.
  std::map<std::string, Symbol> from_files_;
  std::map<std::string, Symbol> from_stock_;
  std::map<const Symbol*, std::optional<Snapshot::Include>> sheets_;
};

}  // namespace symsens::frontend::schematic
