brepair_module(heal
    SOURCES
        bodies.cpp
        canonical_faces.cpp
        chains.cpp
        classing.cpp
        curved_borders.cpp
        face.cpp
        face_draft.cpp
        face_set.cpp
        heal.cpp
        holes.cpp
        invalid_faces.cpp
        joining.cpp
        joints.cpp
        matching.cpp
        openings.cpp
        parts.cpp
        patches.cpp
        pieces.cpp
        reading.cpp
        record.cpp
        registration.cpp
        removals.cpp
    USES audit stitch assemble
    LINKS TKG2d TKGeomAlgo TKGeomBase TKShHealing TKTopAlgo)

