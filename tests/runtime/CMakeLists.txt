symsens_test(runtime USES symsens_runtime gmpxx gmp SOURCES
  ball_test.cpp
  exact_zeros_test.cpp
  fallback_test.cpp
  noise_test.cpp
  set_up_test.cpp)
