find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

symsens_stage(analysis USES symsens_driver SOURCES
  sensitivity.cpp
  statistics/accumulator.cpp
  statistics/draws.cpp
  statistics/monte_carlo.cpp
  statistics/row_math.cpp
  statistics/sampler.cpp
  statistics/step_draws.cpp
  statistics/tally.cpp
  statistics/tally_bytes.cpp
  study/limits.cpp
  study/nominal.cpp
  study/study_setup.cpp
  tolerance/corners.cpp
  tolerance/quadratic_model.cpp
  tolerance/tolerance_analysis.cpp
  tolerance/zonotope.cpp)
target_include_directories(symsens_analysis SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
# These options allow square roots and conditional expressions to be vectorised. They change no result.
set_source_files_properties(statistics/draws.cpp statistics/row_math.cpp PROPERTIES
  COMPILE_OPTIONS "-fopenmp-simd;-fno-math-errno;-fno-trapping-math")
