brepair_module(pipeline
    SOURCES
        beautify_parts.cpp
        mend_faces.cpp
        pipeline.cpp
        rebuild.cpp
    USES repair heal beautify)
