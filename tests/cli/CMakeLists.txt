find_package(nlohmann_json REQUIRED)

symsens_test(cli SOURCES commands.cpp dialects.cpp include_root.cpp included_models.cpp operating_point.cpp
             progress.cpp schematics.cpp sweeps.cpp
             USES symsens_cli nlohmann_json::nlohmann_json)

python_test(files_suit_their_readers test_files.py)
python_test(report_in_a_browser test_report.py)
