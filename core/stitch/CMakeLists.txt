brepair_module(stitch
    SOURCES
        cracks.cpp
        gaps.cpp
        match.cpp
        outline.cpp
        pieces.cpp
        round.cpp
        seams.cpp
        stitch.cpp
        stitcher.cpp
    USES decisions)
