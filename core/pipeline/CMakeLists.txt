brepair_module(pipeline
    SOURCES
        pipeline.cpp
    USES repair)
