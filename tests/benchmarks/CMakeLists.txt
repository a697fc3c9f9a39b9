find_package(benchmark REQUIRED)

# Built only when asked for: cmake --build build --target benchmark_beautify
add_executable(benchmark_beautify EXCLUDE_FROM_ALL beautify_benchmark.cpp)
target_link_libraries(benchmark_beautify PRIVATE brepair_beautify brepair_test_support benchmark::benchmark_main)
set_target_properties(benchmark_beautify PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests
    POSITION_INDEPENDENT_CODE OFF)
target_precompile_headers(benchmark_beautify REUSE_FROM brepair_precompiled)

add_library(brepair_specimens STATIC EXCLUDE_FROM_ALL specimens.cpp ../core/heal/damage.cpp ../core/repair/soups.cpp)
target_link_libraries(brepair_specimens PUBLIC brepair_job brepair_test_support GTest::gtest)
target_precompile_headers(brepair_specimens REUSE_FROM brepair_precompiled)
add_executable(model_specimens EXCLUDE_FROM_ALL model_specimens.cpp)
target_link_libraries(model_specimens PRIVATE brepair_specimens)
set_target_properties(model_specimens PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests
    POSITION_INDEPENDENT_CODE OFF)
target_precompile_headers(model_specimens REUSE_FROM brepair_precompiled)
