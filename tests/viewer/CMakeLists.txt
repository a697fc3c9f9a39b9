find_package(Qt6 REQUIRED COMPONENTS Test)
find_program(XVFB_RUN xvfb-run REQUIRED)

add_library(viewer_driver STATIC driver.cpp)
target_link_libraries(viewer_driver PUBLIC brepair_app brepair_test_support Qt6::Test)

# One CTest test for all the cases, so that they share one X server and one load of Qt, Mesa and OCCT.
add_executable(test_viewer viewer_test.cpp workbench_test.cpp)
target_link_libraries(test_viewer PRIVATE viewer_driver GTest::gtest)
target_compile_definitions(test_viewer PRIVATE BREPAIR_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(test_viewer brepair brepair-viewer)
# Without an authority file xvfb-run makes a temporary folder, and now and then fails on removing it.
add_test(NAME Viewer COMMAND ${XVFB_RUN} --auto-servernum --auth-file=${CMAKE_CURRENT_BINARY_DIR}/Xauthority
    "--server-args=-screen 0 1280x800x24" $<TARGET_FILE:test_viewer>)
set_tests_properties(Viewer PROPERTIES TIMEOUT 900)

add_executable(benchmark_viewer EXCLUDE_FROM_ALL viewer_benchmark.cpp)
target_link_libraries(benchmark_viewer PRIVATE viewer_driver brepair_specimens)
