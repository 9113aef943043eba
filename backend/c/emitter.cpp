#include "backend/c/emitter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "backend/c/header.hpp"
#include "backend/c/routine.hpp"
#include "support/diagnostic.hpp"
#include "support/identifier.hpp"
#include "support/ranges.hpp"

namespace symsens::backend {
namespace {

constexpr std::string_view compiler_pattern = R"(
#if defined __FAST_MATH__ || (defined __FINITE_MATH_ONLY__ && __FINITE_MATH_ONLY__)
#error "The guard needs IEEE arithmetic: compile this file with -fno-fast-math."
#endif

/* A long kernel is split into several functions. One long function compiles slowly and needs much stack. */
#ifdef __GNUC__
#define {macro}_NOINLINE __attribute__((noinline))
#else
#define {macro}_NOINLINE
#endif
)";

constexpr std::string_view peak_pattern = R"(
/* The larger magnitude. */
static inline {real} {name}_peak({real} a, {real} b) {{
#ifdef __GNUC__
  const {real} x = __builtin_fabs{0}(a), y = __builtin_fabs{0}(b);
#else
  const {real} x = a > 0 ? a : 0 - a, y = b > 0 ? b : 0 - b;
#endif
  return x > y ? x : y;
}}
)";

constexpr std::string_view range_pattern = R"(
const {real} {name}_lowest[] = {0};

const {real} {name}_highest[] = {1};

static int {name}_check({real} value, {real} lowest, {real} highest) {{
  return value >= lowest && value <= highest ? 0 : {macro}_BEYOND_RANGE;
}}

static int {name}_check_parameters(const {real} *parameters) {{
  for (long p = 0; p < {macro}_NUM_PARAMETERS; ++p) {{
    if ({name}_check(parameters[p], {name}_lowest[p], {name}_highest[p])) return {macro}_BEYOND_RANGE;
  }}
  return 0;
}}
)";

// In these, {0} checks the parameters and {1} the frequency.
constexpr std::string_view eval_pattern = R"(
int {name}_eval(const {real} *parameters, {real} hertz, {real} *results, {real} *work) {{
  const int status = {0} | {1};
  return status | {name}_run_all(parameters, hertz, results, work);
}}
)";

constexpr std::string_view stages_pattern = R"(
int {name}_prepare(const {real} *parameters, {real} *state, {real} *work) {{
  const int status = {0} | {name}_run_once(parameters, 0, state, work);
  state[{macro}_NUM_STATE - 1] = ({real})status;
  return status;
}}

int {name}_eval_prepared(const {real} *state, {real} hertz, {real} *results, {real} *work) {{
  const int status = (int)state[{macro}_NUM_STATE - 1] | {1};
  return status | {name}_run_each(state, hertz, results, work);
}}
)";

constexpr std::string_view coefficients_pattern = R"(
int {name}_coefficients(const {real} *parameters, {real} *coefficients, {real} *work) {{
  return {0} | {name}_run_s(parameters, 0, coefficients, work);
}}
)";

constexpr std::string_view digital_pattern = R"(
int {name}_digital(const {real} *parameters, {real} sample_rate, {real} *coefficients, {real} *work) {{
  const int status = {0} | {1};
  return status | {name}_run_z(parameters, sample_rate, coefficients, work);
}}
)";

constexpr std::string_view self_test_pattern = R"(#include "{name}.h"

/* For each point: the parameters, then the frequency. */
static const {real} {name}_inputs[] = {1};

static const {real} {name}_expected[] = {2};

static const {real} {name}_allowed_error[] = {3};

int {name}_self_test({real} *results, {real} *work) {{
  int failures = 0;
  for (long point = 0; point < {0}; ++point) {{
    const {real} *inputs = {name}_inputs + point * ({macro}_NUM_PARAMETERS + 1);
    int is_right = {name}_eval(inputs, inputs[{macro}_NUM_PARAMETERS], results, work) == 0;
    for (long i = 0; i < {macro}_NUM_RESULTS; ++i) {{
      const {real} error = results[i] - {name}_expected[point * {macro}_NUM_RESULTS + i];
      const {real} allowed = {name}_allowed_error[point * {macro}_NUM_RESULTS + i];
      is_right = is_right && -allowed <= error && error <= allowed;
    }}
    failures += !is_right;
  }}
  return failures;
}}
)";

class SourceWriter {
 public:
  SourceWriter(const ir::Tape& tape, const KernelDescription& kernel)
      : kernel_(kernel), style_(style_of(kernel)), needs_math_(has_special(kernel.nominal)) {
    add_routine(tape, "all");
    add_entry(eval_pattern, "hertz", &CRange::hertz);
    if (kernel.stages) {
      add_routine(kernel.stages->set_up, "once");
      add_routine(kernel.stages->per_frequency, "each");
      add_entry(stages_pattern, "hertz", &CRange::hertz);
    }
    if (kernel.coefficients) {
      add_routine(kernel.coefficients->tape, "s");
      add_entry(coefficients_pattern, "hertz", &CRange::hertz);
    }
    if (kernel.digital) {
      add_routine(kernel.digital->tape, "z");
      add_entry(digital_pattern, "sample_rate", &CRange::sample_rates);
    }
  }

  const CMemory& memory() const { return memory_; }

  std::string text() const {
    std::string text =
        fmt::format("#include \"{}.h\"\n{}", kernel_.name, needs_math_ ? "\n#include <math.h>\n" : "");
    text += filled(compiler_pattern, style_);
    text += filled("\nconst {real} {name}_nominal[] = {0};\n", style_, {style_.array(kernel_.nominal)});
    if (const std::optional<CRange>& range = kernel_.range) {
      text += filled(range_pattern, style_,
                     {style_.array(support::transformed(range->parameters, &Interval::low)),
                      style_.array(support::transformed(range->parameters, &Interval::high))});
    }
    if (needs_peak_) text += filled(peak_pattern, style_, {style_.is_float ? "f" : ""});
    return text + functions_;
  }

 private:
  static bool has_special(std::span<const double> values) {
    return !std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  }

  void add_routine(const ir::Tape& tape, std::string_view suffix) {
    // Return addresses, saved registers and arguments, of calls at most three deep.
    constexpr std::size_t bytes_of_frames = 320;
    const std::string name = fmt::format("{}_run_{}", kernel_.name, suffix);
    CRoutine routine = write_straight(tape, name, style_);
    if (kernel_.optimize == Optimize::size) {
      // The loop itself takes more flash than a short table saves.
      CRoutine looped = write_looped(tape, name, style_);
      if (looped.flash_bytes < routine.flash_bytes) routine = std::move(looped);
    }
    functions_ += routine.text;
    memory_.work_size = std::max(memory_.work_size, routine.work_size);
    memory_.stack_bytes =
        std::max(memory_.stack_bytes, routine.local_count * style_.real_size() + bytes_of_frames);
    const std::vector<bool> needed = find_needed(tape);
    for (std::size_t i = 0; i < needed.size(); ++i) {
      needs_math_ |= needed[i] && tape.instructions[i].opcode == ir::Opcode::call;
      needs_peak_ |= needed[i] && tape.instructions[i].opcode == ir::Opcode::peak;
    }
    needs_math_ |= has_special(tape.constants);
  }

  void add_entry(std::string_view pattern, const std::string& frequency, Interval CRange::* band) {
    std::array<std::string, 6> checks{"0", "0"};
    if (kernel_.range) {
      const Interval& allowed = *kernel_.range.*band;
      checks = {kernel_.name + "_check_parameters(parameters)",
                filled("{name}_check({0}, {1}, {2})", style_,
                       {frequency, style_.literal(allowed.low), style_.literal(allowed.high)})};
    }
    functions_ += filled(pattern, style_, checks);
  }

  const KernelDescription& kernel_;
  CStyle style_;
  std::string functions_;
  CMemory memory_;
  bool needs_math_;
  bool needs_peak_ = false;
};

std::string write_self_test(const KernelDescription& kernel) {
  const CStyle style = style_of(kernel);
  const auto joined = [&](std::vector<double> CVector::* member) {
    std::vector<double> all;
    for (const CVector& vector : kernel.vectors)
      all.insert(all.end(), (vector.*member).begin(), (vector.*member).end());
    return style.array(all);
  };
  return filled(self_test_pattern, style,
                {std::to_string(kernel.vectors.size()), joined(&CVector::inputs), joined(&CVector::expected),
                 joined(&CVector::allowed_error)});
}

}  // namespace

CSource write_c(const ir::Tape& tape, const KernelDescription& description) {
  if (!support::is_identifier(description.name)) {
    support::fail({}, fmt::format("the kernel's name '{}' is not a C identifier", description.name),
                  "use letters, digits and underscores, and start with a letter");
  }
  const SourceWriter source(tape, description);
  const std::string banner = write_banner(tape, description, source.memory());
  return {.header = banner + write_header(tape, description, source.memory()),
          .source = banner + source.text(),
          .self_test = description.vectors.empty() ? "" : banner + write_self_test(description),
          .accuracy = description.accuracy};
}

}  // namespace symsens::backend
