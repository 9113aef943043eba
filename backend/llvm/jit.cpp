#include "backend/llvm/jit.hpp"

#include <llvm/ExecutionEngine/Orc/Core.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/IR/Module.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <stdexcept>
#include <thread>

#include "backend/llvm/codegen.hpp"
#include "backend/llvm/module.hpp"
#include "backend/llvm/pair_results.hpp"
#include "ir/exponential.hpp"
#include "support/tuning.hpp"
#include "support/vector_clones.hpp"

namespace symsens::backend {
namespace {

namespace orc = llvm::orc;

using Objects = std::vector<std::unique_ptr<llvm::MemoryBuffer>>;

/// Each module is compiled and freed separately, which bounds LLVM's memory. The division into modules does
/// not depend on the number of threads, so the code does not either.
using tuning::code::chunks_per_module;

void check(llvm::Error error) {
  if (error) throw std::runtime_error("cannot load the compiled kernel: " + llvm::toString(std::move(error)));
}

template <class Value>
Value take(llvm::Expected<Value> expected) {
  check(expected.takeError());
  return std::move(*expected);
}

FOR_EACH_VECTOR_UNIT void exponentiate(std::size_t lanes, double* x) {
#pragma omp simd
  for (std::size_t i = 0; i < lanes; ++i) x[i] = ir::exponential(x[i]);
}

void call_by_lane(int function, int lanes, double* x, const double* y) {
  if (static_cast<ir::Function>(function) == ir::Function::exp)
    return exponentiate(static_cast<std::size_t>(lanes), x);
  for (int i = 0; i < lanes; ++i) x[i] = ir::apply(static_cast<ir::Function>(function), x[i], y[i]);
}

Objects generate_objects(const ir::Tape& tape, const KernelPlan& plan) {
  Objects objects((plan.chunk_count + chunks_per_module - 1) / chunks_per_module);
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t m = next++; m < objects.size(); m = next++) {
      llvm::LLVMContext context;
      context.setDiscardValueNames(true);
      const std::size_t last = std::min(plan.chunk_count, (m + 1) * chunks_per_module);
      objects[m] =
          generate_object(*build_module(tape, plan, m * chunks_per_module, last, context), plan.unit);
    }
  };
  const auto threads = std::min<std::size_t>(
      {objects.size(), std::thread::hardware_concurrency(), tuning::code::max_compile_threads});
  std::vector<std::future<void>> helpers;
  // With no policy given, a thread that cannot be started is no error.
  while (helpers.size() + 1 < threads) helpers.push_back(std::async(work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
  return objects;
}

/// Links object files into this process, and unmaps them when destroyed.
class Loader {
 public:
  Loader() : session_(take(orc::SelfExecutorProcessControl::Create())), linker_(session_) {}
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;
  ~Loader() { llvm::consumeError(session_.endSession()); }

  std::vector<Chunk> load(Objects objects, std::size_t chunk_count) {
    orc::JITDylib& library = session_.createBareJITDylib("kernel");
    const orc::ExecutorSymbolDef helper(orc::ExecutorAddr::fromPtr(&call_by_lane),
                                        llvm::JITSymbolFlags::Callable);
    check(library.define(orc::absoluteSymbols({{session_.intern(call_symbol), helper}})));
    for (auto& object : objects) check(linker_.add(library, std::move(object)));
    std::vector<Chunk> chunks(chunk_count);
    for (std::size_t i = 0; i < chunk_count; ++i)
      chunks[i] = take(session_.lookup({&library}, chunk_symbol(i))).getAddress().toPtr<Chunk>();
    return chunks;
  }

 private:
  orc::ExecutionSession session_;
  orc::ObjectLinkingLayer linker_;
};

class NativeEngine final : public ir::Engine {
 public:
  NativeEngine(Objects objects, const KernelPlan& plan)
      : chunks_(loader_.load(std::move(objects), plan.chunk_count)),
        addressing_(plan.addressing),
        width_(plan.width),
        turns_(plan.turns),
        granularity_(plan.has_masks ? 1 : plan.width),
        work_per_turn_(plan.slots.count * plan.width),
        base_(plan.base_slot() * plan.width) {}

  std::size_t lanes() const override { return turns_ * width_; }
  std::size_t granularity() const override { return granularity_; }
  std::size_t work_size() const override { return turns_ * work_per_turn_; }

  void run(const ir::Frame& frame) const override {
    // The loops would take a tenth of the time of a small kernel's single point.
    if (frame.count - 1 < width_ && chunks_.size() == 1) return call(chunks_.front(), frame, 0, frame.work);
    run_loops(frame);
  }

 private:
  [[gnu::noinline]] void run_loops(const ir::Frame& frame) const {
    for (std::size_t first = 0; first < frame.count; first += lanes()) {
      for (const Chunk chunk : chunks_) {
        for (std::size_t turn = 0; turn < turns_ && first + turn * width_ < frame.count; ++turn)
          call(chunk, frame, first + turn * width_, frame.work + turn * work_per_turn_);
      }
    }
  }

  [[gnu::always_inline]] void call(Chunk chunk, const ir::Frame& frame, std::size_t point,
                                   double* work) const {
    // Rows that the tape does not use may be null.
    const auto from = [](auto* row, std::size_t offset) { return row == nullptr ? row : row + offset; };
    const bool has_rows = addressing_ == ir::Addressing::rows;
    chunk(has_rows ? static_cast<const void*>(from(frame.parameters, point))
                   : static_cast<const void*>(frame.arrays),
          (has_rows ? frame.parameter_stride : frame.first + point) * sizeof(double),
          from(frame.results, has_rows ? point : 2 * point), frame.result_stride * sizeof(double),
          work + base_, frame.uniforms, from(frame.hertz, point), frame.error_estimates + point,
          std::min(width_, frame.count - point));
  }

  Loader loader_;
  std::vector<Chunk> chunks_;
  ir::Addressing addressing_;
  std::size_t width_;
  std::size_t turns_;
  std::size_t granularity_;
  std::size_t work_per_turn_;
  std::size_t base_;
};

}  // namespace

std::unique_ptr<ir::Engine> compile_native(const ir::Tape& tape, support::VectorUnit unit,
                                           ir::Addressing addressing) {
  const auto engine_for = [&](const ir::Tape& ordered) {
    const KernelPlan plan = plan_kernel(ordered, unit, addressing);
    return std::make_unique<NativeEngine>(generate_objects(ordered, plan), plan);
  };
  return addressing == ir::Addressing::rows ? engine_for(tape) : engine_for(pair_results(tape, chunk_size));
}

std::unique_ptr<ir::Engine> compile_scalar(const ir::Tape& tape, support::VectorUnit unit) {
  const KernelPlan plan = plan_scalar_kernel(tape, unit);
  return std::make_unique<NativeEngine>(generate_objects(tape, plan), plan);
}

std::string print_llvm(const ir::Tape& tape, support::VectorUnit unit) {
  llvm::LLVMContext context;
  std::string text;
  llvm::raw_string_ostream stream(text);
  const KernelPlan plan = plan_kernel(tape, unit);
  build_module(tape, plan, 0, plan.chunk_count, context)->print(stream, nullptr);
  return text;
}

}  // namespace symsens::backend
