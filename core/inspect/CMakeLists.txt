brepair_module(inspect
    SOURCES
        close_up.cpp
        curvature_classes.cpp
        deviation_map.cpp
        field_mesh.cpp
        sight.cpp
        tessellation.cpp
    USES audit decisions
    LINKS TKG3d TKGeomBase TKMesh TKTopAlgo)
