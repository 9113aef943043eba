symsens_test(frontend SOURCES dialects.cpp language.cpp nonlinear_parts.cpp refusals.cpp settings.cpp
             schematic_files.cpp schematic_geometry.cpp schematics.cpp
             USES symsens_frontend)

# Always compiled, so that it is linted and cannot fall behind; linked only for fuzzing.
function(fuzz_target name source)
  add_library(${name}_entry OBJECT ${source})
  target_link_libraries(${name}_entry PUBLIC symsens_frontend)
  if(SYMSENS_FUZZ)
    add_executable(${name})
    target_link_libraries(${name} PRIVATE ${name}_entry)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  endif()
endfunction()

fuzz_target(fuzz_frontend fuzz.cpp)
fuzz_target(fuzz_schematic fuzz_schematic.cpp)
