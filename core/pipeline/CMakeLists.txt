brepair_module(pipeline
    SOURCES
        beautify_parts.cpp
        mend_faces.cpp
        pipeline.cpp
        rebuild.cpp
        unite_solids.cpp
    USES repair heal beautify
    LINKS TKBO)
