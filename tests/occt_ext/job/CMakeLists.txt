brepair_test(job SOURCES job_test.cpp LINKS brepair_job)
