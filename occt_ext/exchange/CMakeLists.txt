find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_library(DRACO_LIBRARY draco REQUIRED)
# Debian's CMake package for libzip asks for libzip's programs too.
find_library(ZIP_LIBRARY zip REQUIRED)

brepair_module(exchange
    SOURCES
        brep_format.cpp
        codecs.cpp
        colours.cpp
        companions.cpp
        crash_guard.cpp
        dxf_groups.cpp
        dxf_reader.cpp
        exchange.cpp
        formats.cpp
        gzip.cpp
        lookalikes.cpp
        mapped_file.cpp
        mesh_tree.cpp
        names.cpp
        obj_format.cpp
        off_format.cpp
        part21.cpp
        pending_file.cpp
        plain_file.cpp
        ply_format.cpp
        polygon_mesh.cpp
        quiet_occt.cpp
        read_flags.cpp
        read_limits.cpp
        step_mesh.cpp
        step_references.cpp
        stl_reader.cpp
        stl_writer.cpp
        structure.cpp
        text.cpp
        triangle_soup.cpp
        unicode.cpp
        units.cpp
    USES mesh
    LINKS TKTopAlgo)
target_link_libraries(brepair_exchange PRIVATE FastFloat::fast_float ZLIB::ZLIB ${CMAKE_DL_LIBS})
set_source_files_properties(crash_guard.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
    COMPILE_DEFINITIONS OCC_CONVERT_SIGNALS)

# brepair_codec(NAME SOURCES file... LINKS library...)
# A format whose libraries take long to load, kept in a module that is opened only when such a file is met. A program
# that reads or writes models depends on the target brepair_codecs.
add_custom_target(brepair_codecs)
function(brepair_codec name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS")
    set(target brepair_codec_${name})
    add_library(${target} MODULE ${arg_SOURCES})
    set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "")
    target_link_libraries(${target} PRIVATE brepair_exchange ${arg_LINKS})
    target_link_options(${target} PRIVATE LINKER:--no-undefined LINKER:--as-needed)
    target_precompile_headers(${target} REUSE_FROM brepair_precompiled)
    add_dependencies(brepair_codecs ${target})
endfunction()

# XCAF brings in OCCT's visualisation toolkits, so each format has a module without it for a bare shape.
add_library(brepair_xcaf OBJECT xcaf.cpp)
add_library(brepair_step_records OBJECT step_records.cpp step_tori.cpp)
add_library(brepair_iges_records OBJECT iges_records.cpp)
foreach(objects brepair_xcaf brepair_step_records brepair_iges_records)
    target_link_libraries(${objects} PRIVATE brepair_exchange)
    target_precompile_headers(${objects} REUSE_FROM brepair_precompiled)
endforeach()

brepair_codec(step SOURCES light_healing.cpp step_codec.cpp LINKS brepair_step_records TKShHealing TKSTEP TKSTEPBase TKXSBase)
brepair_codec(step_xcaf SOURCES step_xcaf_codec.cpp
    LINKS brepair_step_records brepair_xcaf TKXDESTEP TKXCAF TKLCAF TKSTEP TKSTEPBase TKXSBase)
brepair_codec(iges_xcaf SOURCES iges_xcaf_codec.cpp
    LINKS brepair_iges_records brepair_xcaf TKXDEIGES TKXCAF TKLCAF TKIGES TKXSBase)
brepair_codec(iges SOURCES iges_codec.cpp LINKS brepair_iges_records TKIGES TKXSBase)

# libzip brings in OpenSSL, which takes as long to load as a small mesh takes to read.
add_library(brepair_3mf OBJECT
    amf_reader.cpp threemf_reader.cpp threemf_slicers.cpp threemf_writer.cpp xml_reader.cpp zip_archive.cpp)
target_link_libraries(brepair_3mf PRIVATE brepair_exchange EXPAT::EXPAT ${ZIP_LIBRARY})
target_precompile_headers(brepair_3mf REUSE_FROM brepair_precompiled)
brepair_codec(3mf SOURCES threemf_codec.cpp LINKS brepair_3mf)
brepair_codec(amf SOURCES amf_codec.cpp LINKS brepair_3mf)

add_library(brepair_gltf OBJECT gltf_reader.cpp gltf_writer.cpp tinygltf.cpp)
target_link_libraries(brepair_gltf PRIVATE brepair_exchange nlohmann_json::nlohmann_json ${DRACO_LIBRARY})
target_compile_definitions(brepair_gltf PRIVATE
    TINYGLTF_ENABLE_DRACO TINYGLTF_NO_EXTERNAL_IMAGE TINYGLTF_NO_STB_IMAGE TINYGLTF_NO_STB_IMAGE_WRITE)
brepair_codec(gltf SOURCES gltf_codec.cpp LINKS brepair_gltf)
