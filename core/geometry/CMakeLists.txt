brepair_module(geometry
    SOURCES
        arc.cpp
        bicubic.cpp
        box_tree.cpp
        canonical.cpp
        digest.cpp
        interpolation.cpp
        linear.cpp
        meeting.cpp
        normal_equations.cpp
        pole_system.cpp
        predicates.cpp
        screw.cpp
        spline_bend.cpp
        spline_fit.cpp
        spline_surface.cpp
        surface.cpp
        surface_fit.cpp
        surface_search.cpp
        triangle.cpp
    LINKS TKG2d TKG3d)
target_link_libraries(brepair_geometry PRIVATE Eigen3::Eigen)

# CGAL's kernel is headers over GMP and MPFR. Its CMake package would put its flags on every file of the target, and
# the precompiled header holds OCCT, which must stay away from it.
target_link_libraries(brepair_geometry PRIVATE gmp mpfr)
set_source_files_properties(predicates.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -frounding-math)
