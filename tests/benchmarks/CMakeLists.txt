find_package(benchmark REQUIRED)

add_library(brepair_specimens STATIC specimens.cpp)
target_link_libraries(brepair_specimens PUBLIC brepair_test_damage brepair_test_soups brepair_job)
target_precompile_headers(brepair_specimens REUSE_FROM brepair_precompiled)
add_dependencies(brepair_specimens brepair_codecs)

brepair_test(large_parts SOURCES large_parts_test.cpp LINKS brepair_specimens)

function(brepair_benchmark target source)
    add_executable(${target} ${source})
    target_link_libraries(${target} PRIVATE brepair_settings ${ARGN})
    set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests
        POSITION_INDEPENDENT_CODE OFF)
    target_precompile_headers(${target} REUSE_FROM brepair_precompiled)
endfunction()

brepair_benchmark(benchmark_beautify beautify_benchmark.cpp
    brepair_beautify brepair_test_support benchmark::benchmark_main)
brepair_benchmark(benchmark_stages stages_benchmark.cpp brepair_specimens benchmark::benchmark_main)
target_sources(benchmark_stages PRIVATE ${PROJECT_SOURCE_DIR}/occt_ext/cli/heap.cpp)
brepair_benchmark(benchmark_clicks clicks_benchmark.cpp brepair_specimens brepair_inspect benchmark::benchmark_main)
target_sources(benchmark_clicks PRIVATE ${PROJECT_SOURCE_DIR}/occt_ext/cli/heap.cpp)
brepair_benchmark(model_specimens model_specimens.cpp brepair_specimens)
brepair_benchmark(peer_sewing peer_sewing.cpp TKBRep TKIGES TKShHealing TKSTEP TKTopAlgo TKXSBase)
