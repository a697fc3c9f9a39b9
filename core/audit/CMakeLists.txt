brepair_module(audit
    SOURCES
        audit.cpp
        deviation.cpp
        interference.cpp
        mesh_audit.cpp
        perforated.cpp
        polygon.cpp
        solid_contacts.cpp
        trimmed_face.cpp
        validity.cpp
        volume.cpp
    USES mesh
    LINKS TKG2d TKGeomBase TKShHealing TKTopAlgo)
