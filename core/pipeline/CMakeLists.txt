brepair_module(pipeline
    SOURCES
        mend_faces.cpp
        pipeline.cpp
        rebuild.cpp
    USES repair heal beautify)
