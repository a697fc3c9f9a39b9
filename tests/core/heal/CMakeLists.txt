brepair_test(heal SOURCES damage.cpp files_test.cpp heal_test.cpp LINKS brepair_job TKG2d TKPrim TKTopAlgo)
add_dependencies(test_heal brepair_codecs)
