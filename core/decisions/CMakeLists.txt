brepair_module(decisions
    SOURCES
        decision.cpp
        decision_id.cpp
        fault.cpp
        outcome.cpp
        overrides.cpp
    USES geometry
    LINKS TKBRep)
