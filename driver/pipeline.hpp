// The stages of the compiler that other parts of the driver call. pipeline.cpp has all stages in order.
#pragma once

#include <optional>

#include "driver/bias/tapes.hpp"
#include "driver/choice/method_choice.hpp"
#include "driver/request/resolve.hpp"
#include "passes/assemble/assemble.hpp"
#include "runtime/runner.hpp"

namespace symsens::driver {

/// The circuit's equations. Throws Error if they are singular.
ir::System assemble_system(const passes::Problem& problem, const passes::AssemblyOptions& options = {});

/// From a problem to a tape. Throws Error if the circuit is singular, or too wide for the method.
Derivation derive(const passes::Problem& problem, Method method, Target target = Target::library);

/// A kernel's tape, and the first stage that finds the operating point if the results depend on that.
struct KernelTapes {
  Derivation derivation;
  Inputs inputs;
  Signature signature;
  std::shared_ptr<const BiasTapes> bias;
};

/// From a request to the tapes of a kernel. The network comes from Circuit::prepared_for().
KernelTapes derive_kernel(const ir::Network& network, const Options& options, Symbols symbols);

/// The ways to run a kernel's tape. Each has its own code. The last is a batch in the interpreter, for the
/// few points of a grid that need this tape.
enum class Entry : std::uint8_t { batch, sweep, arrays, interpreted };
inline constexpr std::size_t entry_count = 4;

struct CodeOptions {
  Engine engine = Engine::automatic;
  std::optional<std::size_t> expected_points;
  /// How many of those points share one set of parameters. 0 if that is not known.
  std::size_t points_per_set = 0;
  support::VectorUnit unit = support::host_vector_unit();
  bool is_precise = false;
};

/// What a grid is tuned for.
std::size_t frequencies_per_set(const CodeOptions& options);

std::unique_ptr<ir::Engine> engine_of(const ir::Tape& tape, support::VectorUnit unit, Engine engine,
                                      ir::Addressing addressing = ir::Addressing::rows);

struct Code {
  runtime::Executable executable;
  /// The engine, the reason for it, and the operation counts.
  KernelInfo info;
};

/// `bias` may be null, and must outlive the code.
Code generate_code(const ir::Tape& tape, const BiasTapes* bias, Entry entry, const CodeOptions& options);

/// Calls Options::on_step, if there is one.
void announce(const Options& options, std::string_view step);

}  // namespace symsens::driver
