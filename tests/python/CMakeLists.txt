foreach(topic kernel grid operating_point symbolic tolerances pickles include_root dialects schematics cluster examples)
  python_test(python_${topic} test_${topic}.py)
  set_property(TEST python_${topic} APPEND PROPERTY ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python
               CC=${CMAKE_C_COMPILER})
endforeach()
