brepair_module(pipeline
    SOURCES
        anchors.cpp
        beautify_parts.cpp
        distinct_bodies.cpp
        faceted_parts.cpp
        mend_faces.cpp
        mesh_draft.cpp
        pipeline.cpp
        rebuild.cpp
        rebuild_options.cpp
        record.cpp
        reshape.cpp
        subject.cpp
        turning.cpp
        unite_solids.cpp
    USES repair heal beautify inspect
    LINKS TKBO TKFillet TKPrim)
