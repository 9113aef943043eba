symsens_test(analysis USES symsens_test_point SOURCES
  statistics_test.cpp
  tolerances_test.cpp)
target_compile_definitions(test_analysis PRIVATE SYMSENS_SAVED="${PROJECT_SOURCE_DIR}/tests/driver/saved")
target_include_directories(test_analysis SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
