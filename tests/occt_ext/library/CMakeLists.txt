brepair_test(library SOURCES library_test.cpp ../../core/heal/damage.cpp
    LINKS brepair_library brepair_decisions TKG2d TKPrim TKTopAlgo)
