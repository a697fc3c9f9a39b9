brepair_module(inspect
    SOURCES
        close_up.cpp
        curvature_classes.cpp
        deviation_map.cpp
        sight.cpp
        tessellation.cpp
    USES mesh decisions
    LINKS TKG3d TKMesh TKTopAlgo)
