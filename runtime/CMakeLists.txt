find_package(PkgConfig REQUIRED)
pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET GLOBAL mpfr)
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)

symsens_stage(runtime USES symsens_ir PkgConfig::MPFR ${KLU_LIBRARY} SOURCES
  bias/bias_stage.cpp
  bias/damping.cpp
  bias/dc_solver.cpp
  bias/flows.cpp
  bias/lanes.cpp
  bias/limiting.cpp
  bias/newton.cpp
  bias/scalar_engine.cpp
  bias/sparse_lu.cpp
  fallback/acceptance.cpp
  fallback/ball_tape.cpp
  fallback/exact_zeros.cpp
  fallback/fallback.cpp
  fallback/precise_tape.cpp
  fallback/recompute.cpp
  grid/frequency_stage.cpp
  grid/grid_runner.cpp
  grid/point_queue.cpp
  runner.cpp
  set_up.cpp
  short_rows.cpp)
set_source_files_properties(bias/sparse_lu.cpp PROPERTIES COMPILE_OPTIONS "-isystem;${KLU_INCLUDE_DIR}")
# For `#pragma omp simd`. A square root or a selection vectorises only if it sets no errno and may not trap.
set_source_files_properties(fallback/acceptance.cpp fallback/ball_tape.cpp grid/grid_runner.cpp PROPERTIES
  COMPILE_OPTIONS "-fopenmp-simd;-fno-math-errno;-fno-trapping-math")
# A call in a loop over lanes would keep it scalar, and GCC finds some operations too long to inline.
# clang-tidy reads the same command line, and does not know that parameter.
set_property(SOURCE fallback/ball_tape.cpp APPEND PROPERTY
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:--param=max-inline-insns-single=1000> -Wno-unused-command-line-argument)
