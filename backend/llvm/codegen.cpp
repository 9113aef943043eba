#include "backend/llvm/codegen.hpp"

#include <llvm/CodeGen/MachineModuleInfo.h>
#include <llvm/CodeGen/Passes.h>
#include <llvm/CodeGen/TargetPassConfig.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/SmallVectorMemoryBuffer.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include <stdexcept>

namespace symsens::backend {
namespace {

const char* features_of(support::VectorUnit unit) {
  switch (unit) {
    case support::VectorUnit::avx512: return "+avx512f,+avx512dq,+evex512,+fma";
    case support::VectorUnit::avx2: return "+avx2,+fma";
    case support::VectorUnit::baseline: break;
  }
  return "";
}

std::unique_ptr<llvm::LLVMTargetMachine> make_target_machine(support::VectorUnit unit) {
  static const bool failed = llvm::InitializeNativeTarget() || llvm::InitializeNativeTargetAsmPrinter();
  const std::string triple = llvm::sys::getProcessTriple();
  std::string error;
  const llvm::Target* target = failed ? nullptr : llvm::TargetRegistry::lookupTarget(triple, error);
  if (target == nullptr) throw std::runtime_error("LLVM cannot generate code for " + triple + ": " + error);
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  return std::unique_ptr<llvm::LLVMTargetMachine>(static_cast<llvm::LLVMTargetMachine*>(
      target->createTargetMachine(triple, "generic", features_of(unit), options, llvm::Reloc::PIC_,
                                  llvm::CodeModel::Small, llvm::CodeGenOptLevel::Less)));
}

/// The tape is already simplified and scheduled. Dropping passes here, and not by LLVM's command-line
/// options, leaves other users of LLVM in the process alone.
void drop_needless_passes(llvm::TargetPassConfig& config) {
  config.setDisableVerify(true);
  for (const char* pass : {&llvm::MachineSchedulerID, &llvm::PostMachineSchedulerID, &llvm::PostRASchedulerID,
                           &llvm::MachineCSEID, &llvm::MachineCombinerID, &llvm::EarlyMachineLICMID,
                           &llvm::MachineLICMID, &llvm::MachineSinkingID, &llvm::PostRAMachineSinkingID,
                           &llvm::MachineLateInstrsCleanupID, &llvm::MachineCopyPropagationID}) {
    config.disablePass(pass);
  }
}

}  // namespace

std::unique_ptr<llvm::MemoryBuffer> generate_object(llvm::Module& module, support::VectorUnit unit) {
  const auto machine = make_target_machine(unit);
  machine->Options.EnableMachineOutliner = false;
  module.setTargetTriple(machine->getTargetTriple().str());
  module.setDataLayout(machine->createDataLayout());

  llvm::SmallVector<char, 0> object;
  llvm::raw_svector_ostream stream(object);
  llvm::legacy::PassManager passes;  // Owns what is added to it.
  llvm::TargetPassConfig* config = machine->createPassConfig(passes);
  auto* machine_module = new llvm::MachineModuleInfoWrapperPass(machine.get());
  passes.add(config);
  passes.add(machine_module);
  drop_needless_passes(*config);
  if (config->addISelPasses()) throw std::runtime_error("LLVM has no instruction selector for this machine");
  config->addMachinePasses();
  config->setInitialized();
  if (machine->addAsmPrinter(passes, stream, nullptr, llvm::CodeGenFileType::ObjectFile,
                             machine_module->getMMI().getContext())) {
    throw std::runtime_error("LLVM cannot write object code for this machine");
  }
  passes.add(llvm::createFreeMachineFunctionPass());
  passes.run(module);
  return std::make_unique<llvm::SmallVectorMemoryBuffer>(std::move(object), false);
}

}  // namespace symsens::backend
