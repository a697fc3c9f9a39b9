brepair_module(recognize
    SOURCES
        blends.cpp
        contest.cpp
        curvature.cpp
        division.cpp
        evidence.cpp
        flatten.cpp
        freeform.cpp
        growth.cpp
        merge.cpp
        misfits.cpp
        noise.cpp
        overrule.cpp
        prisms.cpp
        rolling_ball.cpp
        rounded_edges.cpp
        scatter.cpp
        seeds.cpp
        segment.cpp
        settle.cpp
        spline_patch.cpp
        strays.cpp
        survey.cpp
        swept.cpp
        zones.cpp
    USES mesh decisions)
target_link_libraries(brepair_recognize PRIVATE Eigen3::Eigen)
