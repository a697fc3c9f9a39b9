brepair_module(decisions
    SOURCES
        choose.cpp
        decision.cpp
        decision_id.cpp
        fault.cpp
        instructions.cpp
        outcome.cpp
        overrides.cpp
    USES geometry
    LINKS TKBRep)
