brepair_test(library SOURCES library_test.cpp
    LINKS brepair_test_damage brepair_library brepair_decisions TKG2d TKPrim TKTopAlgo)
