brepair_module(geometry
    SOURCES
        box_tree.cpp
        linear.cpp
        spline_surface.cpp
        surface.cpp
        surface_fit.cpp
        triangle.cpp
    LINKS TKG3d)
target_link_libraries(brepair_geometry PRIVATE Eigen3::Eigen)
