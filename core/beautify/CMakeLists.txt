brepair_module(beautify
    SOURCES
        align.cpp
        beautify.cpp
        clean_up.cpp
        guides.cpp
        mesh_regularities.cpp
        observe.cpp
        open_faces.cpp
        regularize.cpp
        relations.cpp
        wording.cpp
    USES constraints assemble recognize
    LINKS TKBO)
