find_package(Boost 1.74 REQUIRED)
find_package(TBB REQUIRED)

symsens_stage(support SOURCES
  diagnostic.cpp
  encoding.cpp
  fold_repeats.cpp
  spice_number.cpp
  thread_pool.cpp
  unique_names.cpp
  vector_unit.cpp)
target_link_libraries(symsens_support PRIVATE Boost::headers TBB::tbb)
