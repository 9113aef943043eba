#include "driver/grid/grid_code.hpp"

#include "driver/choice/engine_choice.hpp"
#include "ir/verify/verify.hpp"
#include "passes/lower/lower.hpp"
#include "passes/lower/split.hpp"

namespace symsens::driver {

std::optional<GridDerivation> lower_grid(const passes::Problem& problem, GridForm form,
                                         const passes::GridProgram& program, support::VectorUnit unit) {
  GridDerivation derivation{form};
  if (program.table && !program.table->results.empty()) {
    ir::verify(*program.table);
    const ir::Tape tape = passes::lower_exactly(passes::split_complex(*program.table));
    derivation.table = {runtime::BallTape(tape, unit), problem.domain.values};
    if (!derivation.table->tape.can_run()) return std::nullopt;
    derivation.table_operations = tape.operation_count();
  }
  ir::verify(program.point);
  const Inputs inputs = inputs_of(problem, program.point.parameter_count - problem.network.parameters.size());
  derivation.tapes =
      passes::stage_for_grid(passes::lower(passes::split_complex(program.point), inputs.values, inputs.taken),
                             problem.variables.size());
  return derivation;
}

GridCode generate_grid_code(const GridDerivation& derivation, const CodeOptions& options) {
  const auto& [per_set, per_frequency, per_point] = derivation.tapes;
  std::optional<std::size_t> sets = options.expected_points;
  if (sets) *sets /= frequencies_per_set(options);
  const Engine for_sets = choose_engine(per_set, options.unit, options.engine, sets).engine;
  const EngineChoice choice = choose_engine(per_point, options.unit, options.engine, options.expected_points);
  GridCode code{{engine_of(per_set, options.unit, for_sets), per_set.result_count,
                 runtime::FrequencyStage(derivation.table, per_frequency, has_fma(options.unit)),
                 engine_of(per_point, options.unit, choice.engine), options.unit}};
  code.info = {.engine = choice.engine,
               .lanes = code.stages.per_point->lanes(),
               .operations = per_point.operation_count(),
               .set_up_operations = per_set.operation_count(),
               .reasons = derivation.reasons,
               .vector_bits = bits_of(options.unit),
               .grid_form = derivation.form,
               .frequency_operations = derivation.table_operations + per_frequency.operation_count()};
  code.info.reasons.push_back(choice.reason);
  return code;
}

}  // namespace symsens::driver
