brepair_module(recognize
    SOURCES
        contest.cpp
        curvature.cpp
        evidence.cpp
        growth.cpp
        noise.cpp
        overrule.cpp
        seeds.cpp
        segment.cpp
        settle.cpp
        survey.cpp
    USES mesh decisions)
