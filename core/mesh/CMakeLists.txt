brepair_module(mesh
    SOURCES
        adjacency.cpp
        locator.cpp
        mesh.cpp
        mesh_shape.cpp
    USES geometry
    LINKS TKBRep)
