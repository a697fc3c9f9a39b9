find_package(GTest REQUIRED)
include(GoogleTest)

# brepair_test(NAME SOURCES file... LINKS target...): the program test_NAME, each of whose cases is one CTest test.
function(brepair_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS")
    add_executable(test_${name} ${arg_SOURCES})
    target_link_libraries(test_${name} PRIVATE brepair_settings GTest::gtest_main brepair_test_support ${arg_LINKS})
    set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests
        POSITION_INDEPENDENT_CODE OFF)
    target_precompile_headers(test_${name} REUSE_FROM brepair_precompiled)
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

add_subdirectory(support)
add_subdirectory(core/mesh)
add_subdirectory(core/audit)
add_subdirectory(core/decisions)
add_subdirectory(core/stitch)
add_subdirectory(core/repair)
add_subdirectory(occt_ext/exchange)
add_subdirectory(occt_ext/job)
add_subdirectory(occt_ext/cli)
