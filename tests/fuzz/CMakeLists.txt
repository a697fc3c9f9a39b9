# Every build replays the inputs that are kept here. The object library has the linter see the fuzzer's entry too.
brepair_test(fuzz SOURCES parsers.cpp replay_test.cpp LINKS brepair_job brepair_3mf brepair_gltf)
set_source_files_properties(replay_test.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_DEFINITIONS "BREPAIR_FUZZ_INPUTS=\"${CMAKE_CURRENT_SOURCE_DIR}/inputs\"")

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    add_library(fuzzer OBJECT fuzzer.cpp)
    target_link_libraries(fuzzer PRIVATE brepair_settings)
    return()
endif()

# The parsers are compiled again, with coverage, and with only the few sources of core that they call.
find_package(FastFloat REQUIRED)
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)
get_target_property(exchange brepair_exchange SOURCES)
get_target_property(package brepair_3mf SOURCES)
list(APPEND exchange ${package} gltf_reader.cpp tinygltf.cpp)
list(FILTER exchange INCLUDE REGEX "^[a-z0-9_]+\\.cpp$")
list(TRANSFORM exchange PREPEND occt_ext/exchange/)
set(sources ${exchange} occt_ext/job/choice_json.cpp occt_ext/job/session.cpp core/decisions/decision.cpp
    core/decisions/decision_id.cpp core/decisions/overrides.cpp core/geometry/box_tree.cpp core/mesh/ears.cpp
    core/geometry/digest.cpp core/mesh/mesh.cpp core/mesh/mesh_shape.cpp core/mesh/patch.cpp tests/support/scratch.cpp tests/support/zip_bytes.cpp)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.cpp parsers.cpp ${sources})
target_link_libraries(fuzzer PRIVATE brepair_settings TKBRep TKTopAlgo FastFloat::fast_float EXPAT::EXPAT
    ${ZIP_LIBRARY} ZLIB::ZLIB nlohmann_json::nlohmann_json xxhash ${DRACO_LIBRARY} ${CMAKE_DL_LIBS})
get_target_property(definitions brepair_gltf COMPILE_DEFINITIONS)
target_compile_definitions(fuzzer PRIVATE ${definitions})
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
target_compile_options(fuzzer PRIVATE ${sanitizers})
target_link_options(fuzzer PRIVATE ${sanitizers})
target_precompile_headers(fuzzer PRIVATE <algorithm> <filesystem> <map> <fmt/format.h> <BRepTools_History.hxx>
    <gp_XYZ.hxx>)
