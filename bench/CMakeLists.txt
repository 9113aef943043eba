add_library(symsens_klu_peer STATIC
  peers/klu_peer.cpp peers/monomial.cpp peers/nodal_system.cpp peers/numbering.cpp peers/reference.cpp)
target_include_directories(symsens_klu_peer SYSTEM PUBLIC ${KLU_INCLUDE_DIR})
target_link_libraries(symsens_klu_peer PUBLIC symsens_ir ${KLU_LIBRARY} PRIVATE gmpxx gmp)
# Omits the test for infinities after each complex product, which would slow the KLU program down.
target_compile_options(symsens_klu_peer PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
# Kernels are compiled for the processor that runs them, so their peer is too.
set_source_files_properties(peers/klu_peer.cpp PROPERTIES COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")

find_package(CLI11 REQUIRED)
add_executable(symsens_bench
  harness/answers.cpp
  harness/calls.cpp
  harness/harness.cpp
  harness/peak_rate.cpp
  main.cpp
  peers/emitted_c.cpp
  peers/ngspice.cpp
  peers/spice_deck.cpp
  sections/accuracy.cpp
  sections/calls.cpp
  sections/comparison.cpp
  sections/hessian.cpp
  sections/modes.cpp
  sections/scaling.cpp
  sections/speed.cpp
  sections/switched.cpp
  sections/uses.cpp)
target_link_libraries(symsens_bench PRIVATE symsens_klu_peer symsens_timing symsens_analysis symsens_backend CLI11::CLI11 ${CMAKE_DL_LIBS})
target_compile_definitions(symsens_bench PRIVATE SYMSENS_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
# CLI11 is slow to optimise, and nothing in this file is timed.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
# The peak must be that of fused multiply-adds in registers, in any build.
set_source_files_properties(harness/peak_rate.cpp PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")

add_executable(symsens_stamps firmware/stamps.cpp)
target_link_libraries(symsens_stamps PRIVATE symsens_klu_peer symsens_frontend)

if(SYMSENS_TESTS)
  symsens_test(klu_peer SOURCES peers/klu_peer_test.cpp USES symsens_klu_peer symsens_frontend)
  # Fails if a kernel and the peer disagree. The times are not judged.
  add_test(NAME kernels_agree_with_klu
    COMMAND symsens_bench speed --no-ngspice --rounds 1 conveyor every_element inamp nenov)
  add_test(NAME hessians_agree_with_klu COMMAND symsens_bench hessian --rounds 1 conveyor every_element nenov)
endif()
