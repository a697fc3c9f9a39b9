brepair_module(assemble
    SOURCES
        builder.cpp
        chart.cpp
        conics.cpp
        curves.cpp
        deformation.cpp
        edge_fallbacks.cpp
        faces.cpp
        fallbacks.cpp
        grazes.cpp
        inspection.cpp
        leads.cpp
        outline.cpp
        pcurves.cpp
        seams.cpp
        tessellable.cpp
        trims.cpp
        wireframe.cpp
    USES audit layout
    LINKS TKMesh TKG2d TKGeomAlgo TKGeomBase TKTopAlgo)
