symsens_test(passes USES symsens_passes symsens_frontend symsens_oracle SOURCES
  assemble_test.cpp
  bias_test.cpp
  derivatives_test.cpp
  eliminate_test.cpp
  elimination_guards_test.cpp
  extract_test.cpp
  lower_test.cpp
  lowered_values_test.cpp
  network_test.cpp
  numerics_test.cpp
  simplify_test.cpp
  switched_test.cpp)
