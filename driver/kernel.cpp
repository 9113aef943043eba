#include <stdexcept>

#include "driver/kernel_state.hpp"
#include "passes/lower/lower.hpp"

namespace symsens {

using driver::Entry;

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

Workspace Kernel::workspace(std::size_t threads) const {
  Workspace workspace(
      std::make_unique<Workspace::State>(Workspace::State{state_, support::ThreadPool(threads)}));
  state_->allocate_scratch(workspace, state_->first_entry);
  return workspace;
}

BatchReport Kernel::evaluate(const Batch& batch, Workspace& workspace) const {
  if (batch.count == 1 && state_->run_single(batch, workspace)) return {};
  return state_->run({batch}, Entry::batch, workspace);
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

Kernel::State::State(driver::KernelTapes tapes, Entry entry, const driver::CodeOptions& options)
    : signature(std::move(tapes.signature)),
      first_entry(entry),
      tape_(std::move(tapes.derivation.tape)),
      bias_(std::move(tapes.bias)),
      code_options_(options),
      fallback_([real = std::move(tapes.derivation.real)] { return passes::lower_exactly(real); },
                tapes.derivation.program.result_list, std::move(tapes.inputs.values),
                std::move(tapes.inputs.taken), options.unit) {
  driver::Code code = driver::generate_code(tape_, bias_.get(), entry, options);
  driver::Derivation& derivation = tapes.derivation;
  info = std::move(code.info);
  info.method = derivation.method;
  info.reasons.insert(info.reasons.begin(), derivation.reasons.begin(), derivation.reasons.end());
  info.warnings = std::move(derivation.warnings);
  runners_.at(static_cast<std::size_t>(entry)).emplace(std::move(code.executable), fallback_);
}

const runtime::Runner& Kernel::State::runner(Entry which) const {
  const auto index = static_cast<std::size_t>(which);
  const auto generate = [&] {
    runners_.at(index).emplace(driver::generate_code(tape_, bias_.get(), which, code_options_).executable,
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

bool Kernel::State::run_single(const Batch& point, Workspace& workspace) const {
  Workspace::State* const state = workspace.state_.get();
  if (state == nullptr || state->owner.get() != this || point.hertz == nullptr ||
      point.parameters == nullptr || point.results == nullptr)
    return false;
  auto& own = state->by_entry[static_cast<std::size_t>(Entry::batch)];
  state->unconverged = 0;
  return own.runner != nullptr && own.runner->run_single(point, own.scratches.front());
}

BatchReport Kernel::State::run(runtime::Rows rows, Entry which, Workspace& workspace) const {
  if (!workspace.state_ || workspace.state_->owner.get() != this) {
    throw std::invalid_argument("the workspace was not made by this kernel");
  }
  workspace.state_->unconverged = 0;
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
