brepair_module(stitch
    SOURCES
        gaps.cpp
        match.cpp
        outline.cpp
        round.cpp
        seams.cpp
        stitch.cpp
    USES decisions)
