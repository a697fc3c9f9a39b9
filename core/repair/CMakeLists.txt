brepair_module(repair
    SOURCES
        repair.cpp
        weld.cpp
    USES mesh decisions)
