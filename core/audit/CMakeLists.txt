brepair_module(audit
    SOURCES
        audit.cpp
        deviation.cpp
        mesh_audit.cpp
        perforated.cpp
        polygon.cpp
        trimmed_face.cpp
        validity.cpp
    USES mesh
    LINKS TKG2d TKGeomBase TKShHealing TKTopAlgo)
