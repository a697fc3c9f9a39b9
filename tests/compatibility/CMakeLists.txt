brepair_script_test(Compatibility compatibility_test $<TARGET_FILE:brepair>)

# A program that was compiled against the headers of the first release, and runs with today's library.
add_executable(first_release_program first_release_program.cpp)
target_include_directories(first_release_program BEFORE PRIVATE version1)
target_include_directories(first_release_program SYSTEM PRIVATE ${OpenCASCADE_INCLUDE_DIR})
target_link_libraries(first_release_program PRIVATE brepair_library TKPrim TKTopAlgo TKBRep TKMath TKernel)
set_target_properties(first_release_program PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_test(NAME Compatibility.AProgramOfTheFirstReleaseStillRuns
    COMMAND first_release_program ${CMAKE_CURRENT_SOURCE_DIR}/version1/confirmed.json)
