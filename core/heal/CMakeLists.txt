brepair_module(heal
    SOURCES
        bodies.cpp
        canonical_faces.cpp
        chains.cpp
        classing.cpp
        curved_borders.cpp
        face_draft.cpp
        heal.cpp
        holes.cpp
        joining.cpp
        joints.cpp
        matching.cpp
        openings.cpp
        parts.cpp
        patches.cpp
        pieces.cpp
        quilt.cpp
        reading.cpp
        record.cpp
        registration.cpp
        removals.cpp
        sheet.cpp
    USES audit stitch assemble
    LINKS TKG2d TKGeomAlgo TKGeomBase TKTopAlgo)

