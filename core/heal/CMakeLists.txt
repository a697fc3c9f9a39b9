brepair_module(heal
    SOURCES
        bending.cpp
        bodies.cpp
        chains.cpp
        classing.cpp
        curved_borders.cpp
        disguise.cpp
        faces.cpp
        heal.cpp
        holes.cpp
        joining.cpp
        joints.cpp
        matching.cpp
        normal_equations.cpp
        openings.cpp
        parts.cpp
        patches.cpp
        pieces.cpp
        quilt.cpp
        reading.cpp
        record.cpp
        removals.cpp
        rim.cpp
        seating.cpp
        sheet.cpp
        trims.cpp
        unmasking.cpp
    USES audit stitch assemble
    LINKS TKG2d TKGeomAlgo TKGeomBase TKTopAlgo)
target_link_libraries(brepair_heal PRIVATE Eigen3::Eigen)
