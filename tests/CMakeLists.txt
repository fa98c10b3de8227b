list(GET ENSKOG_INSTRUCTION_SETS 0 base_set)

add_library(enskog_strict OBJECT strict/strict_device.cpp)
# Sanitized, its engines would be slow to compile and too slow to run.
if(NOT ENSKOG_SANITIZE)
  enskog_engine_sources(strict_engines strict strict_device.hpp cpp)
  target_sources(enskog_strict PRIVATE ${strict_engines} strict/strict_backend.cpp)
endif()
target_include_directories(enskog_strict PUBLIC strict "${PROJECT_SOURCE_DIR}/kernels/cpu")
target_compile_options(enskog_strict PRIVATE ${ENSKOG_KERNEL_OPTIONS})
target_link_libraries(enskog_strict PUBLIC enskog_devices enskog_staged enskog_fftw)

# The library once more, with the strict device in it. The Python tests load this copy.
add_library(enskog_testing SHARED)
target_link_libraries(enskog_testing PRIVATE enskog_api enskog_strict enskog_cpu_engines_${base_set})
set_target_properties(enskog_testing PROPERTIES OUTPUT_NAME enskog LINKER_LANGUAGE CXX
                                                LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/testing")

add_executable(enskog_unit_tests unit/api_test.cpp unit/formulas_test.cpp unit/transforms_test.cpp unit/text_test.cpp
                                 unit/steady_search_test.cpp unit/strict_device_test.cpp unit/wave_response_test.cpp)
enskog_compile_together(enskog_unit_tests)
target_link_libraries(enskog_unit_tests PRIVATE enskog_api enskog_strict enskog_cpu_engines_${base_set}
                                                enskog_cpu_${base_set} GTest::gtest_main)
add_test(NAME unit COMMAND enskog_unit_tests)

# The packaging test builds this against an installed library. It is named here so that the linter finds it.
add_executable(consumer EXCLUDE_FROM_ALL consumer/consumer.cpp)
target_link_libraries(consumer PRIVATE enskog::enskog)

if(ENSKOG_CUDA AND ENSKOG_STRICT)
  add_library(enskog_no_spills OBJECT fused_kernels.cu)
  target_link_libraries(enskog_no_spills PRIVATE enskog_cuda)
  target_compile_options(enskog_no_spills PRIVATE
                         -Xptxas=--verbose,--warn-on-spills,--warn-on-local-memory-usage,--warning-as-error)
endif()
