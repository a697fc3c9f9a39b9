brepair_test(geometry SOURCES splines_test.cpp LINKS brepair_geometry)
