add_library(brepair_test_soups STATIC soups.cpp)
target_link_libraries(brepair_test_soups PUBLIC brepair_test_support brepair_repair GTest::gtest)
target_precompile_headers(brepair_test_soups REUSE_FROM brepair_precompiled)

brepair_test(repair
    SOURCES
        crossings_test.cpp
        curved_patch_test.cpp
        holes_test.cpp
        overrides_test.cpp
        pieces_test.cpp
        properties_test.cpp
        seams_test.cpp
        unions_test.cpp
    LINKS brepair_test_soups rapidcheck)
