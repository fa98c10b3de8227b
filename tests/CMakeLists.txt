list(GET ENSKOG_INSTRUCTION_SETS 0 base_set)

add_subdirectory(standin)

# These need the CPU device alone, so they are quick to build at each width of its vectors.
add_executable(enskog_cpu_tests unit/lanes_test.cpp unit/threads_test.cpp unit/transforms_test.cpp)
enskog_compile_together(enskog_cpu_tests)
target_link_libraries(enskog_cpu_tests PRIVATE enskog_cpu_${base_set} GTest::gtest_main)
add_test(NAME cpu COMMAND enskog_cpu_tests)

add_executable(enskog_unit_tests unit/api_test.cpp unit/commands_test.cpp unit/image_test.cpp unit/formulas_test.cpp
                                 unit/text_test.cpp unit/steady_search_test.cpp unit/standin_test.cpp
                                 unit/wave_decay_test.cpp)
enskog_compile_together(enskog_unit_tests)
target_link_libraries(enskog_unit_tests PRIVATE ${ENSKOG_OBJECTS} enskog_standin enskog_cpu_kernels_${base_set}
                                                enskog_cpu_${base_set} TIFF::TIFF GTest::gtest_main)
add_test(NAME unit COMMAND enskog_unit_tests)

add_library(file-faults MODULE faults/file_faults.cpp)
set_target_properties(file-faults PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/testing")

if(ENSKOG_MPI)
  add_executable(host-program mpi/host_program.cpp)
  target_link_libraries(host-program PRIVATE ${ENSKOG_OBJECTS} enskog_cpu_kernels_${base_set} GTest::gtest MPI::MPI_CXX)
endif()

# The packaging test builds this against an installed library. It is named here so that the linter finds it.
add_executable(consumer EXCLUDE_FROM_ALL consumer/consumer.cpp)
target_link_libraries(consumer PRIVATE enskog::enskog)
