find_package(CLI11 REQUIRED)

add_executable(brepair
    beautify_command.cpp
    check_command.cpp
    commands.cpp
    convert_command.cpp
    main.cpp
    parse.cpp
    progress_bar.cpp
    repair_command.cpp
    summary.cpp)
target_link_libraries(brepair PRIVATE brepair_job CLI11::CLI11)
target_link_options(brepair PRIVATE LINKER:--as-needed)
set_target_properties(brepair PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_precompile_headers(brepair REUSE_FROM brepair_precompiled)

configure_file(version.h.in ${PROJECT_BINARY_DIR}/generated/version.h)
target_include_directories(brepair PRIVATE ${PROJECT_BINARY_DIR}/generated)
