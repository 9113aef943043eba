// What to derive from a circuit, and how.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace symsens {

enum class Method : std::uint8_t {
  automatic,  ///< The fastest method that is accurate.
  extract,    ///< Parameter extraction: no terms cancel, but the size is exponential in the circuit's width.
  eliminate,  ///< Node elimination: short at any width. A run-time guard checks the fixed pivots.
  liou,       ///< State equations and matrix exponentials. Always used for a circuit with switches.
};

/// The name that the command line uses.
constexpr std::string_view name_of(Method method) {
  switch (method) {
    case Method::extract: return "extract";
    case Method::eliminate: return "eliminate";
    case Method::liou: return "liou";
    case Method::automatic: break;
  }
  return "auto";
}

/// The form of derivatives under extraction. Choosing `hoang` or `bode` also chooses extraction.
enum class Form : std::uint8_t {
  automatic,  ///< The form with fewer operations.
  hoang,      ///< (dN - T dD) / D. The subtraction can make a very small sensitivity inaccurate.
  bode,       ///< Products of cofactors, which keep very small sensitivities accurate.
};

/// How long to search for a short sequence of operations. The search counts steps, not seconds, so its result
/// is repeatable.
enum class Effort : std::uint8_t { normal, high };

/// What differs from one point of a call to the next.
enum class Vary : std::uint8_t {
  all,        ///< Kernel::evaluate
  frequency,  ///< Kernel::sweep
  grid,       ///< Kernel::evaluate_grid
};

/// How a kernel runs. Both engines give bit-for-bit the same results.
enum class Engine : std::uint8_t {
  automatic,    ///< The engine that would finish first.
  native,       ///< Machine code from LLVM.
  interpreter,  ///< A loop over the operations: slower, but needs no JIT compilation.
};

constexpr std::string_view name_of(Engine engine) {
  return engine == Engine::native ? "native" : engine == Engine::interpreter ? "interpreter" : "auto";
}

struct Options {
  /// Such as "V(out)", "V(a,b)", "I(V1)", "Zin(V1)" or "Zout(a,b)"; "V(*)" is every node's voltage. Default:
  /// the netlist's `.output`.
  std::vector<std::string> outputs;
  /// The name of a source, to get the transfer function from that source alone. Default: the response to all
  /// AC sources.
  std::string input;
  /// The parameters that stay variable, in the kernel's order. The others are fixed. Default:
  /// Circuit::parameters(). The names of Circuit::with_parameters() are valid too.
  std::optional<std::vector<std::string>> variables;
  /// 0 for the value alone, 1 for the Jacobian too, 2 for the Hessian too.
  int order = 1;
  /// Also differentiate with respect to s, which is needed for the group delay. s follows the last parameter.
  bool by_s = false;
  /// For a switched circuit: the output frequency is the input frequency plus this multiple of the clock
  /// frequency.
  int sideband = 0;
  Method method = Method::automatic;
  Form form = Form::automatic;
  Effort effort = Effort::normal;
  /// The frequencies in hertz for which the kernel is tuned. The kernel accepts other frequencies too.
  /// Default: the netlist's `.ac` card.
  std::vector<double> frequencies;
  /// The kind of call that compile() prepares. The other kinds are prepared on their first use.
  Vary vary = Vary::all;
  Engine engine = Engine::automatic;
  /// The approximate total number of points, which is used to choose the engine. Default: a large number.
  std::optional<std::size_t> expected_points;
  /// If set, compile() and emit_c() call this function with the name of each long step, such as "deriving".
  std::function<void(std::string_view)> on_step;
  /// With Vary::all, compile() prepares Kernel::evaluate_arrays instead.
  bool for_arrays = false;
  /// Keeps the nominal operating point for all values of the parameters. Derivatives then leave out its
  /// shift.
  bool hold_bias = false;
  /// The outputs are DC values: "V(a)", "V(a,b)", "I(R1)", or a device's value such as "Q1.ic" or "Q1.gm".
  /// Default: all of them. The results are real, and do not depend on the frequency.
  bool operating_point = false;
  /// At about how many frequencies each set of parameters is evaluated, in a grid, in a sweep or in
  /// consecutive points or calls. Kernel::evaluate_grid chooses its form by this. A kernel that solves for
  /// the operating point uses this to do more of its work once for each set. 0 means 100 for a grid, and
  /// else 1.
  std::size_t points_per_set = 0;
  /// 128, 256 or 512: use no wider SIMD instructions. 0 is the widest of this processor. 256 and 512 give the
  /// same bits. On x86-64, 128 has no fused multiply-add, so the last bits differ.
  std::size_t max_vector_bits = 0;
  /// Computes every point in higher precision, so that each derivative has at least six correct digits,
  /// however small it is beside the others. A point then takes tens of times as long, or more.
  bool precise = false;
};

}  // namespace symsens
