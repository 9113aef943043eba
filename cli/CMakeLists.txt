find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json REQUIRED)

# A separate library, so that the benchmarks time a kernel in the same way as `symsens bench`.
symsens_stage(timing SOURCES batch/points.cpp batch/timing.cpp USES symsens_analysis)

symsens_stage(cli USES symsens_timing SOURCES
  bias/dc_records.cpp
  bias/dc_table.cpp
  command_line.cpp
  commands/bench.cpp
  commands/emit.cpp
  commands/eval.cpp
  commands/explain.cpp
  commands/formula.cpp
  commands/linearize.cpp
  commands/mc.cpp
  commands/netlist.cpp
  commands/op.cpp
  commands/poles.cpp
  commands/reduce.cpp
  commands/report.cpp
  commands/tolerance.cpp
  io/depfile.cpp
  io/json.cpp
  io/progress.cpp
  io/spelling.cpp
  io/whole_files.cpp
  job/command.cpp
  job/destination.cpp
  job/request.cpp
  manual.cpp
  ranking/model_groups.cpp
  ranking/ranking.cpp
  ranking/shares.cpp
  report/page.cpp
  report/pictures.cpp
  report/svg.cpp
  statistics/print_analysis.cpp
  statistics/print_tally.cpp
  statistics/sampling.cpp
  sweep/as_json.cpp
  sweep/binary.cpp
  sweep/cells.cpp
  sweep/columns.cpp
  sweep/grid_window.cpp
  sweep/records.cpp
  sweep/sets.cpp
  sweep/sheet.cpp
  sweep/stepper.cpp
  sweep/sweep.cpp
  sweep/table.cpp
  sweep/table_extras.cpp)
target_link_libraries(symsens_cli PRIVATE Threads::Threads CLI11::CLI11 nlohmann_json::nlohmann_json)
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS SYMSENS_VERSION="${PROJECT_VERSION}"
  # CLI11 is slow to optimise, and runs once.
  COMPILE_OPTIONS -O0)

add_executable(symsens main.cpp)
add_executable(symsens::command ALIAS symsens)
target_link_libraries(symsens PRIVATE symsens_cli)
set_target_properties(symsens PROPERTIES EXPORT_NAME command RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
