find_package(ZLIB REQUIRED)

add_library(brepair_test_support SHARED
    comma_locale.cpp
    disturb.cpp
    model_text.cpp
    parts.cpp
    scene_text.cpp
    scratch.cpp
    screws.cpp
    spoil.cpp
    stl_text.cpp
    zip_bytes.cpp)
set_target_properties(brepair_test_support PROPERTIES DEFINE_SYMBOL "")
target_link_libraries(brepair_test_support PUBLIC brepair_mesh TKBO TKFillet TKGeomBase TKMesh TKPrim TKShHealing
    TKTopAlgo)
target_precompile_headers(brepair_test_support REUSE_FROM brepair_precompiled)
target_link_libraries(brepair_test_support PRIVATE ZLIB::ZLIB)
