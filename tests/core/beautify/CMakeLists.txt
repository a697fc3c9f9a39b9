brepair_test(beautify SOURCES beautify_test.cpp clean_up_test.cpp detectors_test.cpp shapes.cpp LINKS brepair_pipeline)
