// From the tape of a grid to its three stages of code.
#pragma once

#include "driver/pipeline.hpp"
#include "passes/grid/grid_program.hpp"
#include "passes/lower/stage.hpp"
#include "runtime/grid/grid_runner.hpp"

namespace symsens::driver {

struct GridDerivation {
  GridForm form = GridForm::direct;
  passes::GridTapes tapes;
  std::optional<runtime::NominalTable> table;
  std::size_t table_operations = 0;
  /// How the form was chosen, one sentence each.
  std::vector<std::string> reasons;
};

/// Empty if the program has a table that double-double arithmetic cannot run.
std::optional<GridDerivation> lower_grid(const passes::Problem& problem, GridForm form,
                                         const passes::GridProgram& program, support::VectorUnit unit);

struct GridCode {
  runtime::GridStages stages;
  KernelInfo info;
};

GridCode generate_grid_code(const GridDerivation& derivation, const CodeOptions& options);

}  // namespace symsens::driver
