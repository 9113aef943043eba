// The compiler from top to bottom. Each stage is one call, and each representation is verified.
//
//   read -> Network -> linearize -> assemble -> System -> solve -> Program -> lower -> Tape -> generate
//
// If the operating point moves with the variables, the Program is composed with the DC equations before it is
// lowered. Generated C (emit/) branches off at the Tape. Formulas and poles (symbolic/), and the forms of a
// grid (grid/), branch off at the System.

#include "driver/pipeline.hpp"

#include <fmt/core.h>
#include <future>
#include <map>

#include "backend/llvm/jit.hpp"
#include "driver/bias/linearize.hpp"
#include "driver/choice/engine_choice.hpp"
#include "driver/kernel_state.hpp"
#include "driver/origin.hpp"
#include "driver/preparation.hpp"
#include "driver/request/dc_outputs.hpp"
#include "driver/request/resolve.hpp"
#include "ir/verify/verify.hpp"
#include "passes/assemble/singularity.hpp"
#include "passes/derivatives/bode.hpp"
#include "passes/derivatives/hoang.hpp"
#include "passes/eliminate/eliminate.hpp"
#include "passes/lower/lower.hpp"
#include "passes/lower/split.hpp"
#include "passes/lower/stage.hpp"
#include "passes/simplify/horner.hpp"
#include "passes/switched/clock_checks.hpp"
#include "passes/switched/steady_state.hpp"
#include "runtime/bias/scalar_engine.hpp"
#include "support/tuning.hpp"

namespace symsens {

// 1. Read: from text to a network.

Circuit Circuit::read(const std::filesystem::path& path, const ReadOptions& options) {
  return prepare(frontend::read_file(path, driver::frontend_options(options)), {options});
}

Circuit Circuit::parse(std::string_view text, const std::filesystem::path& path, const ReadOptions& options) {
  return prepare(frontend::read_text(text, path, driver::frontend_options(options)), {options});
}

Circuit Circuit::restore(const Snapshot& snapshot, const ReadOptions& options) {
  return prepare(frontend::read_snapshot(snapshot, driver::frontend_options(options)), {options});
}

// 2. Linearize: replace the nonlinear parts by small-signal models at the DC operating point.

Circuit Circuit::prepare(frontend::Reading reading, const Origin& origin) {
  const bool needs_bias = origin.needs_operating_point || !reading.large_signal.is_linear();
  const auto reference = needs_bias ? driver::linearize(reading, origin.options) : std::nullopt;
  ir::verify(reading.network);
  if (reference)
    driver::compare_with_ngspice(Circuit(driver::with_probes(reading.network, *reference)), *reference,
                                 reading.warnings);
  // These two come after linearization, because they can name parameters of the small-signal models.
  driver::apply_tolerances(reading);
  driver::drop_unused_steps(reading);
  return {std::move(reading), origin};
}

namespace driver {

// 3. Assemble: from a network to its equations.

ir::System assemble_system(const passes::Problem& problem, const passes::AssemblyOptions& options) {
  ir::System system = passes::assemble(problem.network, problem.ports, options);
  ir::verify(system, problem.network);
  passes::require_nonsingular(problem.network, problem.ports, system);
  return system;
}

namespace {

passes::AssemblyOptions assembly_for(const passes::Problem& problem, Algorithm algorithm) {
  if (algorithm == Algorithm::elimination) return passes::assembly_for_elimination(problem);
  return algorithm == Algorithm::bode_extraction ? passes::assembly_for_bode(problem)
                                                 : passes::AssemblyOptions{};
}

// 4. Solve: from equations to expressions for the outputs, their derivatives and the error estimates.

std::optional<ir::Program> solve(const passes::Problem& problem, const ir::System& system,
                                 const Attempt& attempt) {
  const passes::ExtractionOptions extraction{problem.effort, problem.error_limits.headroom,
                                             attempt.max_steps};
  switch (attempt.algorithm) {
    case Algorithm::hoang_extraction: return passes::hoang_program(problem, system, extraction);
    case Algorithm::bode_extraction: return passes::bode_program(problem, system, extraction);
    case Algorithm::horner_extraction: {
      const std::optional<ir::Program> program = passes::hoang_program(problem, system, extraction);
      return program ? passes::in_horner_form(problem, *program) : std::nullopt;
    }
    case Algorithm::value_only_elimination:
      return passes::value_only_program(problem, system, attempt.strategy);
    case Algorithm::elimination: break;
  }
  return passes::eliminated_program(problem, system, attempt.strategy);
}

// 5. Lower: from complex expressions to a tape of real operations.

Derivation lower(const passes::Problem& problem, Method method, ir::Program program) {
  ir::verify(program);
  ir::Program real = passes::split_complex(program);
  ir::verify(real);
  ir::Tape tape = passes::lower(problem, real);
  return {method, std::move(program), std::move(real), std::move(tape)};
}

/// Stages 3 to 5 for a circuit with switches. switched_program() assembles one system for each clock phase.
Derivation derive_switched(const passes::Problem& problem) {
  passes::require_valid_clock(problem);
  auto [program, transient_growth] = passes::switched_program(problem);
  Derivation derivation = lower(problem, Method::liou, std::move(program));
  derivation.reasons = {"the circuit has switches, in " +
                        std::to_string(problem.network.clock->shares.size()) + " phases"};
  if (const auto warning = passes::check_stability(problem.network, transient_growth))
    derivation.warnings.push_back(support::render(*warning));
  return derivation;
}

}  // namespace

/// Stages 3 to 5, once for each attempt that the choice of method makes.
Derivation derive(const passes::Problem& problem, Method method, Target target) {
  require_derivable(problem, method);
  if (problem.network.clock) return derive_switched(problem);
  std::map<Algorithm, ir::System> systems;
  return choose_derivation(problem, method, target, [&](const Attempt& attempt) -> std::optional<Derivation> {
    const Algorithm algorithm =
        is_elimination(attempt.algorithm) ? Algorithm::elimination : attempt.algorithm;
    if (!systems.contains(algorithm))
      systems[algorithm] = assemble_system(problem, assembly_for(problem, algorithm));
    std::optional<ir::Program> program = solve(problem, systems[algorithm], attempt);
    if (!program) return std::nullopt;
    return lower(problem, algorithm == Algorithm::elimination ? Method::eliminate : Method::extract,
                 std::move(*program));
  });
}

namespace {

/// Stage 5 for a program that has the DC unknowns among its parameters.
KernelTapes with_first_stage(const passes::Problem& problem, ir::Program program, Derivation derivation) {
  Inputs inputs = inputs_of(problem, problem.network.bias->solution.size() - 1);
  inputs.values.push_back(0);
  inputs.parameters.push_back({"dc#zero"});
  ir::verify(program);
  derivation.real = passes::split_complex(program);
  derivation.tape = passes::lower(derivation.real, inputs.values, inputs.taken);
  derivation.program = std::move(program);
  return {std::move(derivation), std::move(inputs), signature_of(problem),
          std::make_shared<const BiasTapes>(problem)};
}

}  // namespace

KernelTapes derive_kernel(const ir::Network& network, const Options& options, Symbols symbols) {
  const passes::Problem held = resolve(network, options, symbols);
  require_derivable(held, options.method);
  if (options.operating_point) {
    Derivation derivation{.method = Method::eliminate, .warnings = warnings_on_floating_nodes(network)};
    const auto named = std::span(held.variables).first(options.variables ? held.variables.size() : 0);
    if (auto warning = warning_on_small_signal_parameters(network, named))
      derivation.warnings.push_back(std::move(*warning));
    return with_first_stage(held,
                            passes::bias::operating_point_program(held, dc_outputs(network, options.outputs)),
                            std::move(derivation));
  }
  const auto motion = options.hold_bias ? std::nullopt : passes::bias::find_motion(network, held.variables);
  if (!motion) return {derive(held, options.method), inputs_of(held, 0), signature_of(held)};
  const passes::Problem moving = resolve(motion->network, options, symbols);
  passes::Problem linear = passes::bias::small_signal_problem(moving, *motion);
  linear.points_per_set = std::max<std::size_t>(options.points_per_set, 1);
  Derivation small_signal = derive(linear, options.method);
  ir::Program program = passes::bias::with_moving_bias(moving, *motion, small_signal.program);
  return with_first_stage(moving, std::move(program), std::move(small_signal));
}

// 6. Generate: from a tape to machine code, or to bytecode for the interpreter.

namespace {

/// A sweep has one set of parameters, and its own set-up. For a batch, `set_up` is not null.
runtime::BiasStage first_stage(const BiasTapes& bias, const ir::Tape* set_up, const CodeOptions& options) {
  if (set_up == nullptr)
    return {bias.nominal, runtime::make_scalar_engine(bias.newton, has_fma(options.unit)), nullptr, 0, 1};
  const auto engine_for = [&](const ir::Tape& tape, std::size_t runs_per_set) {
    std::optional<std::size_t> runs = options.expected_points;
    if (runs) runs = *runs / std::max<std::size_t>(options.points_per_set, 1) * runs_per_set;
    return engine_of(tape, options.unit, choose_engine(tape, options.unit, options.engine, runs).engine);
  };
  return {bias.nominal, engine_for(bias.newton, tuning::bias::usual_lane_steps), engine_for(*set_up, 1),
          set_up->result_count, tuning::batch::points_per_call};
}

}  // namespace

Code generate_code(const ir::Tape& tape, const BiasTapes* bias, Entry entry, const CodeOptions& options) {
  const ir::Addressing addressing = entry == Entry::arrays ? ir::Addressing::arrays : ir::Addressing::rows;
  const bool is_sweep = entry == Entry::sweep;
  std::optional<passes::StagedTape> staged;
  if (is_sweep || bias != nullptr) staged = is_sweep ? passes::stage(tape) : passes::stage_for_batch(tape);
  const ir::Tape& per_point = staged ? staged->per_frequency : tape;
  const EngineChoice choice = choose_engine(per_point, options.unit, options.engine, options.expected_points);
  // A caller who knows the number of points does not pass them one at a time.
  const bool has_scalar_code = choice.engine == Engine::native && entry == Entry::batch && !staged &&
                               !options.expected_points && !options.is_precise &&
                               tape.instructions.size() <= tuning::code::max_scalar;
  auto scalar = has_scalar_code ? std::async([&] { return backend::compile_scalar(tape, options.unit); })
                                : std::future<std::unique_ptr<ir::Engine>>();
  runtime::Executable executable{engine_of(per_point, options.unit, choice.engine, addressing), addressing,
                                 std::nullopt, tape.result_count};
  executable.is_precise = options.is_precise;
  if (has_scalar_code) executable.scalar_engine = scalar.get();
  KernelInfo info{.engine = choice.engine,
                  .lanes = executable.engine->lanes(),
                  .operations = per_point.operation_count(),
                  .reasons = {choice.reason},
                  .vector_bits = bits_of(options.unit)};
  if (!staged) return {std::move(executable), std::move(info)};
  info.set_up_operations = staged->set_up.operation_count();
  if (is_sweep) executable.set_up.emplace(staged->set_up, has_fma(options.unit));
  if (bias != nullptr) {
    executable.bias = first_stage(*bias, is_sweep ? nullptr : &staged->set_up, options);
    info.solves_bias = true;
    info.reasons.push_back(fmt::format(
        "the operating point of each set of parameters is solved, with {} operations in each Newton step",
        bias->newton.operation_count()));
  }
  return {std::move(executable), std::move(info)};
}

void announce(const Options& options, std::string_view step) {
  if (options.on_step) options.on_step(step);
}

}  // namespace driver

// Stages 3 to 6 together.

Kernel compile(const Circuit& circuit, const Options& options) {
  driver::announce(options, "deriving");
  Circuit prepared = circuit.prepared_for(options);
  driver::KernelTapes tapes = driver::derive_kernel(prepared.network(), options, driver::Symbols::refused);
  driver::announce(options, "compiling");
  return Kernel(std::make_shared<const Kernel::State>(std::move(tapes), std::move(prepared), options));
}

}  // namespace symsens
