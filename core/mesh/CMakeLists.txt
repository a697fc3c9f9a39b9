brepair_module(mesh
    SOURCES
        adjacency.cpp
        ears.cpp
        locator.cpp
        mesh.cpp
        mesh_shape.cpp
        patch.cpp
    USES geometry
    LINKS TKBRep)
