# The Python package. It can be imported with this build folder on PYTHONPATH.

find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h REQUIRED)
set(package ${CMAKE_CURRENT_BINARY_DIR}/symsens)

Python3_add_library(symsens_python MODULE WITH_SOABI
  native/broadcast.cpp native/gather.cpp native/grid.cpp native/module.cpp native/statistics.cpp)
target_include_directories(symsens_python SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(symsens_python PRIVATE symsens_analysis)
target_link_options(symsens_python PRIVATE LINKER:--wrap=__cxa_atexit)
symsens_export_only(symsens_python native/exports.map)
set_target_properties(symsens_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
set_source_files_properties(native/module.cpp PROPERTIES COMPILE_DEFINITIONS SYMSENS_VERSION="${PROJECT_VERSION}")
# Nothing in this file is called often, and pybind11 is slow to optimise.
set_source_files_properties(native/statistics.cpp PROPERTIES COMPILE_OPTIONS -O0)

file(GLOB sources CONFIGURE_DEPENDS symsens/*.py symsens/*.pyi symsens/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()

# These files are installed only into the wheel.
install(TARGETS symsens_python LIBRARY DESTINATION symsens COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${sources} DESTINATION symsens COMPONENT python EXCLUDE_FROM_ALL)
