brepair_test(repair
    SOURCES
        crossings_test.cpp holes_test.cpp
        overrides_test.cpp
        pieces_test.cpp
        properties_test.cpp
        seams_test.cpp
        soups.cpp
    LINKS brepair_repair rapidcheck)
