// libFuzzer's entry to the schematic reader. Any bytes must be read, or refused with an Error.
//
// An input is up to three files, each starting at a Version line: the top sheet, the symbol "section" and the
// sheet of that symbol. They are replayed from a snapshot, so no file is opened.

#include <cstdint>
#include <cstdlib>

#include "frontend/read.hpp"

namespace {

symsens::Snapshot snapshot_of(std::string_view input) {
  symsens::Snapshot snapshot{"top.asc"};
  for (const char* path : {"top.asc", "section.asy", "section.asc"}) {
    const std::string_view file = input.substr(0, input.find("Version", 4));
    input.remove_prefix(file.size());
    snapshot.files[path] = file;
  }
  snapshot.files["standard.dio"] = ".model 1N4148 D(Is=2n)\n";
  for (const auto& [from, ignored] : snapshot.files) {
    for (const auto& [name, text] : snapshot.files) snapshot.includes[{from, name}] = {name, name};
  }
  return snapshot;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const std::string input(data, data + size);
  for (const auto& warning : symsens::frontend::read_snapshot(snapshot_of(input)).warnings) {
    const symsens::support::Span& where = warning.where;
    if (where.file && where.offset + where.length > where.file->text.size()) std::abort();
    symsens::support::render(warning);
  }
  return 0;
} catch (const symsens::Error&) {
  return 0;
}
