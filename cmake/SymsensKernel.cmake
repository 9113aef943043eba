# symsens_add_kernel(target NETLIST file [NAME name] [PRECISION f32|f64] [OPTIONS argument...])
#
# Declares a static library of the C that `symsens emit` writes, and emits it again when the netlist, a file
# that it includes, or symsens changes. Whatever links to the target can include NAME.h. NAME is the target's
# name by default, and OPTIONS go to `symsens emit`. This file stands alone: copy it into a project.

if(CMAKE_VERSION VERSION_LESS 3.21)
  message(FATAL_ERROR "symsens_add_kernel needs CMake 3.21 or later")
endif()
# A function keeps the policies of its definition, and DEPFILE needs recent ones.
cmake_policy(VERSION 3.21...3.25)

# The symsens that runs on the machine which builds.
function(_symsens_find_program result)
  if(TARGET symsens::command AND NOT CMAKE_CROSSCOMPILING)
    set(${result} symsens::command PARENT_SCOPE)
    return()
  endif()
  find_program(SYMSENS_EXECUTABLE symsens NO_CMAKE_FIND_ROOT_PATH DOC "The symsens program of the host")
  if(NOT EXISTS "${SYMSENS_EXECUTABLE}")
    message(FATAL_ERROR "symsens was not found: put it on the PATH, or set SYMSENS_EXECUTABLE to its full path")
  endif()
  set(${result} "${SYMSENS_EXECUTABLE}" PARENT_SCOPE)
endfunction()

function(symsens_add_kernel target)
  cmake_parse_arguments(PARSE_ARGV 1 KERNEL "" "NETLIST;NAME;PRECISION" "OPTIONS")
  if(NOT KERNEL_NETLIST OR KERNEL_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: symsens_add_kernel(target NETLIST file [NAME name] [PRECISION f32|f64] "
                        "[OPTIONS argument...])")
  endif()
  if(NOT KERNEL_NAME)
    string(MAKE_C_IDENTIFIER "${target}" KERNEL_NAME)
  endif()
  if(KERNEL_PRECISION)
    list(APPEND KERNEL_OPTIONS --precision ${KERNEL_PRECISION})
  endif()
  _symsens_find_program(program)
  cmake_path(ABSOLUTE_PATH KERNEL_NETLIST)
  if(KERNEL_NETLIST MATCHES ";")
    message(FATAL_ERROR "The path '${KERNEL_NETLIST}' contains ';', which CMake reads as a list separator: "
                        "rename the file or folder")
  endif()
  set(reader cmake-make)
  if(CMAKE_GENERATOR MATCHES "Ninja")
    set(reader cmake-ninja)
  endif()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.symsens")
  set(stem "${folder}/${KERNEL_NAME}")
  set(files "${stem}.h" "${stem}.c")
  if(KERNEL_OPTIONS MATCHES "(^|;)--with[;=]([^;]*,)? *self-test")
    list(APPEND files "${stem}_test.c")
  endif()
  add_custom_command(
    OUTPUT ${files}
    COMMAND "${program}" emit "${KERNEL_NETLIST}" --name ${KERNEL_NAME} -o "${folder}" --depfile "${stem}.d"
            --depfile-for ${reader} ${KERNEL_OPTIONS}
    DEPENDS "${KERNEL_NETLIST}" "${program}"
    DEPFILE "${stem}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Emitting the kernel ${KERNEL_NAME}"
    VERBATIM)

  add_library(${target} STATIC ${files})
  target_include_directories(${target} PUBLIC "${folder}")
  target_compile_features(${target} PUBLIC c_std_99)
  # Some netlists call <math.h>, which GCC and Clang keep in a library of its own.
  if(CMAKE_C_COMPILER_ID MATCHES "^(GNU|Clang)$" AND NOT WIN32)
    target_link_libraries(${target} PRIVATE m)
  endif()
endfunction()
