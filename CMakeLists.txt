cmake_minimum_required(VERSION 3.25)
project(brepair VERSION 0.1.0 LANGUAGES C CXX)
# In the names of the public libraries. No release breaks their interface, so it does not follow the version.
set(BREPAIR_SOVERSION 0.1)

option(BREPAIR_TESTS "Build the tests" ON)
option(BREPAIR_VIEWER "Build the viewer, which needs Qt 6" ON)
option(BREPAIR_DRAW "Build the DRAW plugin, which needs OCCT's DRAW and Tcl" ON)
option(BREPAIR_WERROR "Treat compiler warnings as errors" OFF)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

add_subdirectory(core)
add_subdirectory(occt_ext)
if(BREPAIR_VIEWER)
    add_subdirectory(viewer)
endif()
include(cmake/Install.cmake)
include(cmake/Packages.cmake)

if(BREPAIR_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(resources/samples)
endif()
