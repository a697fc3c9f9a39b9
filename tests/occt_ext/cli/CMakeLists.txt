find_package(nlohmann_json REQUIRED)

brepair_test(cli SOURCES cli_test.cpp formats_test.cpp program.cpp repair_command_test.cpp safety_test.cpp
    LINKS brepair_job nlohmann_json::nlohmann_json)
add_dependencies(test_cli brepair)
set_source_files_properties(program.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_DEFINITIONS "BREPAIR_PROGRAM=\"$<TARGET_FILE:brepair>\";BREPAIR_SOURCE=\"${PROJECT_SOURCE_DIR}\"")
