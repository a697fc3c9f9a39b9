brepair_module(assemble
    SOURCES
        assemble.cpp
        chart.cpp
        conics.cpp
        curves.cpp
        faces.cpp
        grazes.cpp
        inspection.cpp
        leads.cpp
        lunes.cpp
        mesh_assembly.cpp
        mesh_layout.cpp
        outline.cpp
        pcurves.cpp
        pliant.cpp
        remedies.cpp
        seams.cpp
        shape_layout.cpp
        tessellable.cpp
        wireframe.cpp
    USES audit recognize
    LINKS TKMesh TKG2d TKGeomAlgo TKGeomBase TKTopAlgo)
