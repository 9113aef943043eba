#include "symsens/schematic.hpp"

#include "frontend/schematic/netlister.hpp"
#include "support/ranges.hpp"

namespace symsens {

ExportedNetlist export_netlist(const std::filesystem::path& schematic, const ReadOptions& options) {
  frontend::schematic::Export result = frontend::schematic::export_netlist(
      schematic, {.include_paths = options.include_paths, .include_root = options.include_root});
  return {std::move(result.netlist), support::transformed(result.warnings, support::render),
          std::move(result.files)};
}

}  // namespace symsens
