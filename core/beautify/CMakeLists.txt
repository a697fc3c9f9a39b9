brepair_module(beautify
    SOURCES
        align.cpp
        beautify.cpp
        clean_up.cpp
        gaps.cpp
        guides.cpp
        layout_edit.cpp
        mesh_regularities.cpp
        observe.cpp
        open_faces.cpp
        regularize.cpp
        wording.cpp
    USES constraints audit decisions
    LINKS TKBO)
