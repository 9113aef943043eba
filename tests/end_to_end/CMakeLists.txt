symsens_test(end_to_end USES symsens_test_point symsens_test_c SOURCES
  bias_test.cpp
  dialects_test.cpp
  elements_test.cpp
  frequency_test.cpp
  generated_c_test.cpp
  grid_forms_test.cpp
  grid_test.cpp
  guard_test.cpp
  idioms_test.cpp
  libraries_test.cpp
  macromodels_test.cpp
  moving_bias_test.cpp
  networks_test.cpp
  papers_test.cpp
  poles_test.cpp
  precise_test.cpp
  random_circuits_test.cpp
  second_order_test.cpp
  special_points_test.cpp
  styles_test.cpp
  switched_test.cpp)
target_compile_definitions(test_end_to_end PRIVATE SYMSENS_PYTHON="${Python3_EXECUTABLE}")
