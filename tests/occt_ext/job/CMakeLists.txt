brepair_test(job
    SOURCES beautify_job_test.cpp bodies_test.cpp invalid_faces_test.cpp job_test.cpp spindle_test.cpp status_test.cpp supplied_test.cpp
    LINKS brepair_job)
