brepair_test(assemble SOURCES fallbacks_test.cpp incremental_test.cpp LINKS brepair_pipeline)
