brepair_test(job SOURCES job_test.cpp spindle_test.cpp LINKS brepair_job)
