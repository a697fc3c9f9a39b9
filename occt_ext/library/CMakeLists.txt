add_library(brepair_headers INTERFACE)
target_include_directories(brepair_headers INTERFACE include)

# brepair_public_library(TARGET NAME SOURCES file... LINKS library...)
# Makes libNAME.so, which applications link. It exports the namespace of the public headers and nothing else.
function(brepair_public_library target name)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "SOURCES;LINKS")
    set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
    add_library(${target} SHARED ${arg_SOURCES})
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} DEFINE_SYMBOL "" BREPAIR_PUBLIC ON
        VERSION ${PROJECT_VERSION} SOVERSION ${BREPAIR_SOVERSION} LINK_DEPENDS ${exports})
    target_link_libraries(${target} PUBLIC brepair_headers PRIVATE ${arg_LINKS})
    target_link_options(${target} PRIVATE LINKER:--no-undefined LINKER:--as-needed LINKER:--version-script=${exports})
    target_precompile_headers(${target} REUSE_FROM brepair_precompiled)
endfunction()

brepair_public_library(brepair_library brepair SOURCES first_release.cpp stages.cpp LINKS brepair_shape_job)
