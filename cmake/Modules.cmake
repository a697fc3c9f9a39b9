# How every library and program of the project is built.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBDIR})

find_program(CCACHE ccache)
if(CCACHE)
    # The base directory lets checkouts share one cache; the sloppiness is what ccache needs for precompiled headers.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

add_library(brepair_settings INTERFACE)
target_include_directories(brepair_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_include_directories(brepair_settings SYSTEM INTERFACE ${OpenCASCADE_INCLUDE_DIR})
# -fPIC for programs too, so that they can share the libraries' precompiled header.
target_compile_options(brepair_settings INTERFACE -fPIC -fno-semantic-interposition -Wall -Wextra -Wshadow
    -Wno-missing-field-initializers $<$<BOOL:${BREPAIR_WERROR}>:-Werror>)
target_link_libraries(brepair_settings INTERFACE TKernel TKMath fmt::fmt TBB::tbb)

file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/precompiled.cpp CONTENT "")
add_library(brepair_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(brepair_precompiled PRIVATE brepair_settings)
target_precompile_headers(brepair_precompiled PRIVATE <algorithm> <array> <cmath> <filesystem> <functional> <map>
    <numeric> <optional> <set> <span> <string> <unordered_map> <vector> <fmt/format.h> <BRep_Builder.hxx>
    <BRep_Tool.hxx> <Message_ProgressScope.hxx> <TopExp_Explorer.hxx> <TopoDS.hxx> <gp_XYZ.hxx>)

# Stops the configuration if a file in the current folder includes a header of a module that `target` does not use.
function(brepair_check_includes target)
    get_target_property(allowed ${target} BREPAIR_VISIBLE)
    file(GLOB files *.h *.cpp)
    foreach(file IN LISTS files)
        file(STRINGS ${file} lines REGEX "^#include \"(core|occt_ext)/")
        foreach(line IN LISTS lines)
            string(REGEX REPLACE "^#include \"[a-z_]+/([a-z_]+)/.*" "\\1" module "${line}")
            if(NOT module IN_LIST allowed)
                message(FATAL_ERROR "${file}: ${line}: ${target} does not use the module '${module}'")
            endif()
        endforeach()
    endforeach()
endfunction()

# brepair_module(NAME SOURCES file... [USES module...] [LINKS library...])
# Makes the shared library brepair_NAME. It may include and call only the modules in USES and those that they use,
# which must have been declared before it: that keeps the layers pointing one way.
function(brepair_module name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES;LINKS")
    set(target brepair_${name})
    add_library(${target} SHARED ${arg_SOURCES})
    set(visible ${name})
    foreach(module IN LISTS arg_USES)
        get_target_property(inherited brepair_${module} BREPAIR_VISIBLE)
        list(APPEND visible ${inherited})
        target_link_libraries(${target} PUBLIC brepair_${module})
    endforeach()
    list(REMOVE_DUPLICATES visible)
    set_target_properties(${target} PROPERTIES BREPAIR_VISIBLE "${visible}" DEFINE_SYMBOL ""
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    target_link_libraries(${target} PUBLIC brepair_settings ${arg_LINKS})
    target_link_options(${target} PRIVATE LINKER:--no-undefined LINKER:--as-needed)
    target_precompile_headers(${target} REUSE_FROM brepair_precompiled)
    brepair_check_includes(${target})
endfunction()
