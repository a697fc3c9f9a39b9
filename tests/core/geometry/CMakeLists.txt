brepair_test(geometry SOURCES box_tree_test.cpp splines_test.cpp LINKS brepair_geometry)
