find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

configure_file(version.h.in ${PROJECT_BINARY_DIR}/generated/version.h)

# The subcommands, their flags and their summaries, which the DRAW plugin uses too.
brepair_module(cli
    SOURCES
        batch_command.cpp
        beautify_command.cpp
        check_command.cpp
        commands.cpp
        convert_command.cpp
        option.cpp
        progress_bar.cpp
        repair_command.cpp
        summary.cpp
    USES batch job)
target_link_libraries(brepair_cli PRIVATE nlohmann_json::nlohmann_json)
target_include_directories(brepair_cli PUBLIC ${PROJECT_BINARY_DIR}/generated)

add_executable(brepair heap.cpp main.cpp parse.cpp)
target_link_libraries(brepair PRIVATE CLI11::CLI11)
add_executable(write_manual manual.cpp)
foreach(program brepair write_manual)
    target_link_libraries(${program} PRIVATE brepair_cli)
    target_link_options(${program} PRIVATE LINKER:--as-needed)
    set_target_properties(${program} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
    target_precompile_headers(${program} REUSE_FROM brepair_precompiled)
endforeach()
