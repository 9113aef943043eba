#include <stdexcept>

#include "driver/choice/engine_choice.hpp"
#include "driver/grid/form_choice.hpp"
#include "driver/kernel_state.hpp"
#include "passes/lower/lower.hpp"

namespace symsens {

using driver::Entry;

namespace {

driver::CodeOptions code_options_of(const Options& options) {
  // The fallback computes the results of a precise kernel, so machine code would gain nothing.
  const bool prefers_interpreter = options.precise && options.engine == Engine::automatic;
  return {prefers_interpreter ? Engine::interpreter : options.engine, options.expected_points,
          options.points_per_set, support::vector_unit_within(options.max_vector_bits), options.precise};
}

}  // namespace

Workspace::Workspace(std::unique_ptr<State> state) : state_(std::move(state)) {}
Workspace::Workspace(Workspace&& other) noexcept = default;
Workspace& Workspace::operator=(Workspace&& other) noexcept = default;
Workspace::~Workspace() = default;

std::size_t Workspace::threads() const { return state_ ? state_->pool.size() : 0; }
std::size_t Workspace::unconverged() const { return state_ ? state_->unconverged : 0; }

Kernel::Kernel(std::shared_ptr<const State> state) : state_(std::move(state)) {}

const std::vector<std::string>& Kernel::parameters() const { return state_->signature.parameters; }
const std::vector<double>& Kernel::nominal() const { return state_->signature.nominal; }
const std::vector<std::string>& Kernel::outputs() const { return state_->signature.outputs; }
const Layout& Kernel::layout() const { return state_->signature.layout; }
const KernelInfo& Kernel::info() const { return state_->info; }
const KernelInfo& Kernel::grid_info() const {
  return state_->has_grid_stages() ? state_->grid_code().info : state_->info;
}

Workspace Kernel::workspace(std::size_t threads) const {
  Workspace workspace(
      std::make_unique<Workspace::State>(Workspace::State{state_, support::ThreadPool(threads)}));
  if (const std::optional<Entry> entry = state_->first_entry) state_->allocate_scratch(workspace, *entry);
  return workspace;
}

BatchReport Kernel::evaluate(const Batch& batch, Workspace& workspace) const {
  return state_->run_batch(batch, workspace);
}

BatchReport Kernel::sweep(const FrequencySweep& points, Workspace& workspace) const {
  return state_->run(
      {{points.count, points.hertz, points.parameters, points.results, points.stride, points.status}},
      Entry::sweep, workspace);
}

BatchReport Kernel::evaluate_arrays(const ArrayBatch& batch, Workspace& workspace) const {
  auto* const reals = reinterpret_cast<double*>(batch.results);
  return state_->run(
      {{batch.count, batch.hertz, nullptr, reals, batch.stride, batch.status}, batch.parameters},
      Entry::arrays, workspace);
}

BatchReport Kernel::evaluate_grid(const Grid& grid, Workspace& workspace) const {
  return state_->run_grid(grid, workspace);
}

Kernel::State::State(driver::KernelTapes tapes, Circuit circuit, Options options)
    : signature(std::move(tapes.signature)),
      circuit_(std::move(circuit)),
      options_(std::move(options)),
      tape_(std::move(tapes.derivation.tape)),
      bias_(std::move(tapes.bias)),
      code_options_(code_options_of(options_)),
      fallback_([real = std::move(tapes.derivation.real)] { return passes::lower_exactly(real); },
                tapes.derivation.program.result_list, std::move(tapes.inputs.values),
                std::move(tapes.inputs.taken), code_options_.unit) {
  // The caller's function need not outlive compile().
  options_.on_step = {};
  driver::Derivation& derivation = tapes.derivation;
  info.method = derivation.method;
  if (options_.vary == Vary::grid && has_grid_stages()) {
    info = grid_code().info;
  } else {
    const Entry entry = options_.vary == Vary::frequency                    ? Entry::sweep
                        : options_.vary == Vary::all && options_.for_arrays ? Entry::arrays
                                                                            : Entry::batch;
    driver::Code code = driver::generate_code(tape_, bias_.get(), entry, code_options_);
    info = std::move(code.info);
    runners_.at(static_cast<std::size_t>(entry)).emplace(std::move(code.executable), fallback_);
    first_entry = entry;
  }
  info.method = derivation.method;
  info.reasons.insert(info.reasons.begin(), derivation.reasons.begin(), derivation.reasons.end());
  info.warnings = std::move(derivation.warnings);
  const bool starts_interpreted = code_options_.engine == Engine::automatic && first_entry != Entry::batch;
  general_ = {signature.parameters.size(), signature.layout.size(),
              [this]() -> auto& { return runner(Entry::interpreted); },
              [this]() -> auto& { return runner(Entry::batch); },
              starts_interpreted ? driver::break_even(tape_, code_options_.unit) : 0};
}

const driver::GridCode& Kernel::State::grid_code() const {
  std::call_once(is_grid_generated_, [&] {
    const passes::Problem problem = driver::resolve(circuit_.network(), options_, driver::Symbols::refused);
    driver::GridCode code = driver::generate_grid_code(
        driver::choose_grid_form(problem, options_.method, tape_, code_options_), code_options_);
    code.info.method = info.method;
    grid_code_.emplace(std::move(code));
  });
  return *grid_code_;  // NOLINT(bugprone-unchecked-optional-access): call_once made it.
}

const runtime::Runner& Kernel::State::runner(Entry which) const {
  const auto index = static_cast<std::size_t>(which);
  const auto generate = [&] {
    driver::CodeOptions options = code_options_;
    if (which == Entry::interpreted) options.engine = Engine::interpreter;
    runners_.at(index).emplace(driver::generate_code(tape_, bias_.get(), which, options).executable,
                               fallback_);
  };
  if (which != first_entry) std::call_once(is_generated_.at(index), generate);
  return *runners_.at(index);
}

void Kernel::State::allocate_scratch(Workspace& workspace, Entry which) const {
  Workspace::State::EntryScratch own{&runner(which)};
  while (own.scratches.size() < workspace.threads()) own.scratches.push_back(own.runner->make_scratch());
  workspace.state_->by_entry[static_cast<std::size_t>(which)] = std::move(own);
}

BatchReport Kernel::State::run_batch(const Batch& batch, Workspace& workspace) const {
  Workspace::State* const state = workspace.state_.get();
  const std::size_t stride = batch.stride == 0 ? batch.count : batch.stride;
  if (state != nullptr && state->owner.get() == this && batch.hertz != nullptr &&
      batch.parameters != nullptr && batch.results != nullptr && stride >= batch.count) {
    auto& [runner, scratches] = state->by_entry[static_cast<std::size_t>(Entry::batch)];
    if (runner != nullptr && batch.count == 1 && runner->has_scalar_code()) {
      state->unconverged = 0;
      return runner->run_single(batch, stride, scratches.front());
    }
    if (runner != nullptr && runner->is_direct(batch.count) &&
        (scratches.size() == 1 || batch.count <= runner->lanes())) {
      state->unconverged = 0;
      return runner->run_directly(batch, stride, scratches.front());
    }
  }
  return run({batch}, Entry::batch, workspace);
}

Workspace::State& Kernel::State::begin_call(Workspace& workspace) const {
  if (!workspace.state_ || workspace.state_->owner.get() != this) {
    throw std::invalid_argument("the workspace was not made by this kernel");
  }
  workspace.state_->unconverged = 0;
  return *workspace.state_;
}

BatchReport Kernel::State::run_grid(Grid points, Workspace& workspace) const {
  Workspace::State& state = begin_call(workspace);
  if (points.sets == 0 || points.frequencies == 0) return {};
  if (points.hertz == nullptr || points.results == nullptr ||
      (points.parameters == nullptr && !signature.parameters.empty()))
    throw std::invalid_argument("the grid has a null pointer for its frequencies, parameters or results");
  if (points.stride == 0) points.stride = points.sets;
  if (points.stride < points.sets)
    throw std::invalid_argument("the grid's stride is less than its number of sets");
  if (points.on_frequency && points.sets > Grid::max_streamed_sets)
    throw std::invalid_argument("a grid with on_frequency has at most 512 sets");
  const bool uses_stages = has_grid_stages() && !points.as_batch && !runtime::has_few_sets(points);
  if (!state.grid) state.grid.emplace(general_, state.pool.size());
  const runtime::RunReport report =
      runtime::run_grid(points, uses_stages ? &grid_code().stages : nullptr, state.pool, *state.grid);
  state.unconverged = report.unconverged;
  return {report.redone, report.singular};
}

BatchReport Kernel::State::run(runtime::Rows rows, Entry which, Workspace& workspace) const {
  begin_call(workspace);
  if (rows.count == 0) return {};
  if (rows.hertz == nullptr || rows.results == nullptr ||
      (rows.parameters == nullptr && rows.arrays == nullptr && !signature.parameters.empty())) {
    throw std::invalid_argument("the batch has a null pointer for its frequencies, parameters or results");
  }
  if (rows.stride != 0 && rows.stride < rows.count) {
    throw std::invalid_argument("the batch's stride is less than its count");
  }
  if (rows.stride == 0) rows.stride = rows.count;
  if (which == Entry::arrays) rows.stride *= 2;
  auto& own = workspace.state_->by_entry[static_cast<std::size_t>(which)];
  if (own.runner == nullptr) allocate_scratch(workspace, which);
  const runtime::RunReport report = own.runner->run(rows, workspace.state_->pool, own.scratches);
  workspace.state_->unconverged = report.unconverged;
  return {report.redone, report.singular};
}

}  // namespace symsens
