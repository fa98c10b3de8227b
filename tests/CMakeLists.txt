list(GET ENSKOG_INSTRUCTION_SETS 0 base_set)

add_subdirectory(standin)

# These need the CPU device alone, so they are quick to build at each width of its vectors.
add_executable(enskog_cpu_tests unit/lanes_test.cpp unit/threads_test.cpp unit/transforms_test.cpp)
enskog_compile_together(enskog_cpu_tests)
target_link_libraries(enskog_cpu_tests PRIVATE enskog_cpu_${base_set} GTest::gtest_main)
add_test(NAME cpu COMMAND enskog_cpu_tests)

add_executable(enskog_unit_tests unit/api_test.cpp unit/commands_test.cpp unit/image_test.cpp unit/formulas_test.cpp
                                 unit/text_test.cpp unit/steady_search_test.cpp unit/standin_test.cpp
                                 unit/wave_decay_test.cpp unit/terms_test.cpp unit/krylov_test.cpp
                                 unit/collision_tables_test.cpp unit/metric_test.cpp)
enskog_compile_together(enskog_unit_tests)
target_link_libraries(enskog_unit_tests PRIVATE ${ENSKOG_OBJECTS} enskog_standin enskog_cpu_kernels_${base_set}
                                                enskog_cpu_${base_set} TIFF::TIFF GTest::gtest_main)
add_test(NAME unit COMMAND enskog_unit_tests)
if(TARGET enskog-standin)
  set_tests_properties(unit PROPERTIES ENVIRONMENT "ENSKOG_DEVICE_MODULES=standin=${PROJECT_BINARY_DIR}/testing/libenskog-standin.so")
endif()

# ThreadSanitizer cannot share a program with AddressSanitizer, so the threads' tests get one of their own.
if(ENSKOG_SANITIZE)
  set(cpu "${PROJECT_SOURCE_DIR}/kernels/devices/cpu")
  add_executable(enskog_race_tests unit/threads_test.cpp "${cpu}/threads.cpp" "${cpu}/team.cpp")
  set_target_properties(enskog_race_tests PROPERTIES COMPILE_OPTIONS "-fsanitize=thread;-O1;-g1;-Wno-psabi"
                                                     LINK_OPTIONS -fsanitize=thread)
  target_link_libraries(enskog_race_tests PRIVATE enskog_kernels_devices_cpu GTest::gtest_main)
  add_test(NAME races COMMAND enskog_race_tests)
endif()

add_library(file-faults MODULE faults/file_faults.cpp)
set_target_properties(file-faults PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/testing")

if(ENSKOG_MPI)
  add_executable(host-program mpi/host_program.cpp)
  target_link_libraries(host-program PRIVATE ${ENSKOG_OBJECTS} enskog_cpu_kernels_${base_set} GTest::gtest MPI::MPI_CXX)
endif()

# The packaging test builds this against an installed library. It is named here so that the linter finds it.
add_executable(consumer EXCLUDE_FROM_ALL consumer/consumer.cpp)
target_link_libraries(consumer PRIVATE enskog::enskog)
