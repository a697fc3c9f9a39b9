# An application outside the project, which knows only the installed brepair.
cmake_minimum_required(VERSION 3.16)
project(application LANGUAGES CXX)

find_package(brepair 0.1 REQUIRED)

add_executable(application application.cpp)
set_target_properties(application PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_link_libraries(application PRIVATE brepair::brepair brepair::import TKSTL TKTopAlgo)
