#include "backend/llvm/module.hpp"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

namespace symsens::backend {
namespace {

using ir::Opcode;
using llvm::Value;

/// The arguments of a Chunk.
enum Argument : std::uint8_t {
  parameters,
  parameter_stride,
  results,
  result_stride,
  work,
  uniforms,
  hertz,
  error_estimates,
  count
};
constexpr std::array argument_names{"parameters", "parameter_stride", "results", "result_stride",
                                    "work",       "uniforms",         "hertz",   "error_estimates",
                                    "count"};

llvm::Function* declare_chunk(llvm::Module& module, std::size_t number) {
  llvm::IRBuilder<> types(module.getContext());
  std::array<llvm::Type*, argument_names.size()> arguments{};
  arguments.fill(types.getPtrTy());
  arguments[parameter_stride] = arguments[result_stride] = arguments[count] = types.getInt64Ty();
  auto* chunk = llvm::Function::Create(llvm::FunctionType::get(types.getVoidTy(), arguments, false),
                                       llvm::Function::ExternalLinkage, chunk_symbol(number), module);
  for (llvm::Argument& argument : chunk->args()) argument.setName(argument_names.at(argument.getArgNo()));
  chunk->addFnAttr(llvm::Attribute::NoUnwind);
  // Long kernels are bound by instruction fetch. This also keeps a row's offset to one multiplication.
  chunk->addFnAttr(llvm::Attribute::MinSize);
  chunk->addFnAttr(llvm::Attribute::OptimizeForSize);
  // Without these attributes, LLVM may split each 512-bit operation in two on x86.
  chunk->addFnAttr("prefer-vector-width", "512");
  chunk->addFnAttr("min-legal-vector-width", "512");
  return chunk;
}

/// Writes the body of one chunk.
///
/// Rows and slots are accessed as volatile. That keeps the tape's order whatever may alias, and spares LLVM a
/// quadratic search for a better one; such loads still fold into their users.
class ChunkWriter {
 public:
  ChunkWriter(const ir::Tape& tape, const KernelPlan& plan, llvm::Function* chunk)
      : tape_(tape),
        plan_(plan),
        chunk_(chunk),
        builder_(llvm::BasicBlock::Create(chunk->getContext(), "", chunk)),
        vector_(llvm::FixedVectorType::get(builder_.getDoubleTy(), static_cast<unsigned>(plan.width))) {}

  void write(std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const ir::Instruction& instruction = tape_.instructions[i];
      if (is_broadcast(instruction.opcode)) continue;
      std::array<Value*, 3> x{};
      for (std::size_t k = 0; k < instruction.arity(); ++k)
        x.at(k) = use(instruction.slots.at(k), plan_.spills[i].reloads.at(k));
      define(ir::ValueId(i), translate(instruction, x[0], x[1], x[2]));
    }
    builder_.CreateRetVoid();
  }

 private:
  void define(ir::ValueId id, Value* value) {
    held_[id.index()] = value;
    if (plan_.spills[id.index()].is_stored)
      builder_.CreateAlignedStore(value, slot(id), slot_alignment(), true);
  }

  Value* use(ir::ValueId id, bool reloads) {
    const ir::Instruction& source = tape_[id];
    if (source.opcode == Opcode::constant) return number(tape_.constants[source.index]);
    if (source.opcode == Opcode::uniform) return uniform(source.index);
    if (reloads) held_[id.index()] = builder_.CreateAlignedLoad(vector_, slot(id), slot_alignment(), true);
    return held_.at(id.index());
  }

  Value* translate(const ir::Instruction& instruction, Value* a, Value* b, Value* c) {
    switch (instruction.opcode) {
      case Opcode::parameter: return load_row(parameter_row(instruction.index));
      case Opcode::frequency: return load_row(chunk_->getArg(hertz));
      case Opcode::negate: return negate(a);
      case Opcode::add: return builder_.CreateFAdd(a, b);
      case Opcode::subtract: return builder_.CreateFSub(a, b);
      case Opcode::multiply: return builder_.CreateFMul(a, b);
      case Opcode::divide: return builder_.CreateFDiv(a, b);
      case Opcode::multiply_add: return multiply_add(a, b, c);
      case Opcode::multiply_subtract: return multiply_add(a, b, negate(c));
      case Opcode::negated_multiply_add: return multiply_add(negate(a), b, c);
      case Opcode::negated_multiply_subtract: return multiply_add(negate(a), b, negate(c));
      case Opcode::peak: return peak(a, b);
      case Opcode::less: return builder_.CreateSelect(builder_.CreateFCmpOLT(a, b), number(1), number(0));
      case Opcode::select: return builder_.CreateSelect(builder_.CreateFCmpUNE(a, number(0)), b, c);
      case Opcode::call: return call(instruction.function, a, b == nullptr ? a : b);
      case Opcode::result: return store_result(a, instruction.index);
      case Opcode::error_estimate: return store(a, chunk_->getArg(error_estimates));
      case Opcode::constant:
      case Opcode::uniform: break;
    }
    llvm_unreachable("constants and uniforms are made where they are used");
  }

  Value* number(double value) { return llvm::ConstantFP::get(vector_, value); }
  Value* negate(Value* a) { return builder_.CreateFNeg(a); }

  Value* multiply_add(Value* a, Value* b, Value* c) {
    if (!has_fma(plan_.unit)) return builder_.CreateFAdd(builder_.CreateFMul(a, b), c);
    return builder_.CreateIntrinsic(llvm::Intrinsic::fma, {vector_}, {a, b, c});
  }

  Value* peak(Value* a, Value* b) {
    Value* x = builder_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, a);
    Value* y = builder_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, b);
    return builder_.CreateSelect(builder_.CreateFCmpOGT(x, y), x, y);
  }

  Value* call(ir::Function function, Value* a, Value* b) {
    // The instruction rounds correctly, as libm does.
    if (function == ir::Function::sqrt) return builder_.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, a);
    for (Value*& buffer : call_buffers_) {
      if (buffer == nullptr) buffer = builder_.CreateAlloca(vector_);
    }
    const auto [x, y] = call_buffers_;
    store(a, x);
    store(b, y);
    const llvm::FunctionCallee callee =
        chunk_->getParent()->getOrInsertFunction(call_symbol, builder_.getVoidTy(), builder_.getInt32Ty(),
                                                 builder_.getInt32Ty(), x->getType(), y->getType());
    builder_.CreateCall(callee, {builder_.getInt32(static_cast<std::uint32_t>(function)),
                                 builder_.getInt32(vector_->getNumElements()), x, y});
    return load(x);
  }

  /// Invariant, so that it becomes a broadcast operand, or is read again rather than spilled.
  Value* uniform(std::uint32_t index) {
    chunk_->addDereferenceableParamAttr(uniforms, tape_.uniform_count * sizeof(double));
    chunk_->addParamAttr(uniforms, llvm::Attribute::getWithAlignment(chunk_->getContext(), row_alignment()));
    llvm::Type* real = builder_.getDoubleTy();
    auto* scalar = builder_.CreateAlignedLoad(
        real, builder_.CreateConstInBoundsGEP1_64(real, chunk_->getArg(uniforms), index), row_alignment());
    scalar->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(chunk_->getContext(), {}));
    return builder_.CreateVectorSplat(vector_->getNumElements(), scalar);
  }

  Value* times(Value* stride, std::size_t factor) {
    return builder_.CreateMul(stride, builder_.getInt64(factor));
  }

  Value* row(Argument base, Argument stride, std::size_t index) {
    return builder_.CreatePtrAdd(chunk_->getArg(base), times(chunk_->getArg(stride), index));
  }

  /// Neighbouring rows are stored at about the same time. They share one product, and each has a base address
  /// of its own. `freeze` keeps LLVM from merging the two again.
  Value* result_row(std::size_t index) {
    constexpr std::size_t group = tuning::code::rows_per_offset;
    Value*& base = result_bases_.at(index % group);
    if (base == nullptr) base = builder_.CreateFreeze(row(results, result_stride, index % group));
    if (group_stride_ == nullptr)
      group_stride_ = builder_.CreateFreeze(times(chunk_->getArg(result_stride), group));
    return builder_.CreatePtrAdd(base, times(group_stride_, index / group));
  }

  Value* parameter_row(std::uint32_t index) {
    if (plan_.addressing == ir::Addressing::rows) return row(parameters, parameter_stride, index);
    llvm::Type* pointer = builder_.getPtrTy();
    Value* entry = builder_.CreateConstInBoundsGEP1_64(pointer, chunk_->getArg(parameters), index);
    return builder_.CreatePtrAdd(builder_.CreateLoad(pointer, entry, true), chunk_->getArg(parameter_stride));
  }

  Value* store_result(Value* value, std::uint32_t index) {
    if (plan_.addressing == ir::Addressing::rows) return store_row(value, result_row(index), 1, 0);
    if (index % 2 == 0) return real_parts_ = value;
    // A register at a time, so that the cache lines are written in order.
    const auto lanes = static_cast<int>(lanes_of(plan_.unit));
    const auto width = static_cast<int>(plan_.width);
    Value* start = result_row(index / 2);
    std::vector<int> order(lanes);
    for (int first = 0; first < 2 * width; first += lanes) {
      for (int i = 0; i < lanes; ++i) order[i] = (first + i) / 2 + i % 2 * width;
      store_row(builder_.CreateShuffleVector(real_parts_, value, order),
                builder_.CreateConstInBoundsGEP1_64(builder_.getDoubleTy(), start, first), 2, first);
    }
    return nullptr;
  }

  Value* slot(ir::ValueId id) {
    return builder_.CreateConstInBoundsGEP1_64(vector_, chunk_->getArg(work),
                                               plan_.slots.of_value[id.index()] - plan_.base_slot());
  }

  /// Which lanes belong to the chunk's points, in a vector that starts at real number `first` of a row.
  Value* mask(llvm::Type* vector, int reals_per_point, int first) {
    Value*& mask = masks_[{reals_per_point, first}];
    if (mask != nullptr) return mask;
    const unsigned lanes = llvm::cast<llvm::FixedVectorType>(vector)->getNumElements();
    Value* end = builder_.CreateShl(builder_.getInt64(1), times(chunk_->getArg(count), reals_per_point));
    Value* bits = builder_.CreateLShr(builder_.CreateSub(end, builder_.getInt64(1)), first);
    return mask = builder_.CreateBitCast(builder_.CreateTrunc(bits, builder_.getIntNTy(lanes)),
                                         llvm::FixedVectorType::get(builder_.getInt1Ty(), lanes));
  }

  /// The other lanes are zero. They may become infinite or NaN, which takes no more time.
  Value* load_row(Value* address) {
    if (!plan_.has_masks) return load(address);
    return builder_.CreateMaskedLoad(vector_, address, row_alignment(), mask(vector_, 1, 0), number(0));
  }

  Value* store_row(Value* value, Value* address, int reals_per_point, int first) {
    if (!plan_.has_masks) return store(value, address);
    return builder_.CreateMaskedStore(value, address, row_alignment(),
                                      mask(value->getType(), reals_per_point, first));
  }

  Value* load(Value* address) { return builder_.CreateAlignedLoad(vector_, address, row_alignment(), true); }
  Value* store(Value* value, Value* address) {
    return builder_.CreateAlignedStore(value, address, row_alignment(), true);
  }
  static llvm::Align row_alignment() { return llvm::Align(sizeof(double)); }
  llvm::Align slot_alignment() const {
    return llvm::Align(std::min(lanes_of(plan_.unit), plan_.width) * sizeof(double));
  }

  const ir::Tape& tape_;
  const KernelPlan& plan_;
  llvm::Function* chunk_;
  llvm::IRBuilder<> builder_;
  llvm::FixedVectorType* vector_;
  std::unordered_map<std::uint32_t, Value*> held_;
  std::array<Value*, 2> call_buffers_{};
  std::map<std::pair<int, int>, Value*> masks_;
  std::array<Value*, tuning::code::rows_per_offset> result_bases_{};
  Value* group_stride_ = nullptr;
  /// Of the complex result whose imaginary parts come next.
  Value* real_parts_ = nullptr;
};

}  // namespace

std::unique_ptr<llvm::Module> build_module(const ir::Tape& tape, const KernelPlan& plan, std::size_t first,
                                           std::size_t last, llvm::LLVMContext& context) {
  auto module = std::make_unique<llvm::Module>("symsens", context);
  for (std::size_t chunk = first; chunk < last; ++chunk) {
    ChunkWriter(tape, plan, declare_chunk(*module, chunk))
        .write(chunk * chunk_size, std::min(tape.instructions.size(), (chunk + 1) * chunk_size));
  }
  return module;
}

}  // namespace symsens::backend
