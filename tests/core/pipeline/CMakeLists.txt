brepair_test(pipeline
    SOURCES analytic_test.cpp anchors_test.cpp closure_test.cpp converted.cpp driver_test.cpp freeform_test.cpp
        instructions_test.cpp regions_test.cpp scans_test.cpp
        threads_test.cpp
    LINKS brepair_pipeline)
