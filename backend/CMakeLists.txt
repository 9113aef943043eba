include(${PROJECT_SOURCE_DIR}/cmake/Llvm.cmake)

symsens_stage(backend USES symsens_ir SOURCES
  c/emitter.cpp
  c/header.cpp
  c/looped.cpp
  c/straight.cpp
  c/syntax.cpp
  interpreter/interpreter.cpp
  llvm/codegen.cpp
  llvm/jit.cpp
  llvm/kernel_plan.cpp
  llvm/module.cpp
  llvm/pair_results.cpp
  llvm/spill_plan.cpp
  text/equivalent_printer.cpp
  text/formula.cpp
  text/formula_latex.cpp
  text/formula_names.cpp
  text/formula_plain.cpp
  text/formula_printer.cpp
  text/formula_sequence.cpp
  text/formula_signs.cpp
  text/formula_sympy.cpp
  text/matrix_printer.cpp
  text/netlist_writer.cpp)
target_link_libraries(symsens_backend PRIVATE symsens_llvm)
# For `#pragma omp simd` alone; it needs no run-time library. A comparison vectorises only if it may not trap.
set_source_files_properties(interpreter/interpreter.cpp llvm/jit.cpp PROPERTIES
  COMPILE_OPTIONS "-fopenmp-simd;-fno-trapping-math")
if(SYMSENS_SANITIZE)
  # That check reads a mark that the compiler puts before each function, and compiled kernels have none.
  set_property(SOURCE llvm/jit.cpp APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=function)
endif()
