brepair_test(stitch SOURCES stitch_test.cpp pieces_test.cpp predicates_test.cpp LINKS brepair_stitch)
