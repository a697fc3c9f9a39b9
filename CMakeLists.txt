cmake_minimum_required(VERSION 3.25)
project(brepair VERSION 0.1.0 LANGUAGES C CXX)

option(BREPAIR_TESTS "Build the tests" ON)
option(BREPAIR_VIEWER "Build the viewer, which needs Qt 6" ON)
option(BREPAIR_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

add_subdirectory(core)
add_subdirectory(occt_ext)
if(BREPAIR_VIEWER)
    add_subdirectory(viewer)
endif()

if(BREPAIR_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(resources/samples)
endif()
