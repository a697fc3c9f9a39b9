brepair_module(pipeline
    SOURCES
        pipeline.cpp
        rebuild.cpp
    USES repair beautify)
