brepair_module(assemble
    SOURCES
        assemble.cpp
        chart.cpp
        conics.cpp
        curves.cpp
        faces.cpp
        inspection.cpp
        meeting.cpp
        mesh_assembly.cpp
        mesh_layout.cpp
        outline.cpp
        pcurves.cpp
        remedies.cpp
        seams.cpp
        shape_layout.cpp
        wireframe.cpp
    USES recognize
    LINKS TKG2d TKGeomAlgo TKGeomBase TKTopAlgo)
