brepair_module(shape_job SOURCES shape_job.cpp shape_model.cpp USES job LINKS TKTopAlgo)
