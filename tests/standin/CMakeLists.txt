set(machine_sources arena.cpp cufft.cpp machine.cpp plan.cpp runtime.cpp)

# The CUDA device's own sources, compiled as C++.
set(backend_source "${PROJECT_SOURCE_DIR}/src/backends/cuda/cuda_backend.cu")
set_source_files_properties(${ENSKOG_CUDA_SOURCES} ${backend_source} PROPERTIES LANGUAGE CXX)
set_source_files_properties(${backend_source} PROPERTIES COMPILE_DEFINITIONS "${ENSKOG_BUILD_KIND}")

add_library(enskog_standin STATIC ${machine_sources} threads.cpp ${ENSKOG_CUDA_SOURCES})
enskog_compile_together(enskog_standin)
target_include_directories(enskog_standin PUBLIC . include)
target_include_directories(enskog_standin SYSTEM PRIVATE "${THRUST_INCLUDE_DIR}")
target_compile_definitions(enskog_standin PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP
                                                  ENSKOG_STANDIN_IS_IDLE=false)
target_link_libraries(enskog_standin PUBLIC enskog_kernels_devices_cuda enskog_fftw)

# Sanitized, its kernels would be slow to compile and too slow to run.
if(NOT ENSKOG_SANITIZE)
  enskog_kernel_units(standin_units cuda kernels/devices/cuda/cuda_device.cuh standin.cpp)
  enskog_device_module(enskog-standin testing enskog_standin)
  target_sources(enskog-standin PRIVATE ${standin_units} ${backend_source})
  enskog_compile_lightly(enskog-standin)
  target_link_options(enskog-standin PRIVATE -Wl,--no-undefined)
endif()

# nvcc's own objects on the same machine, where their kernels do nothing.
if(ENSKOG_CUDA)
  enskog_device_module(enskog-idle testing enskog_cuda_kernels enskog_fftw)
  target_sources(enskog-idle PRIVATE ${machine_sources} idle_kernels.cpp)
  enskog_compile_together(enskog-idle)
  target_compile_definitions(enskog-idle PRIVATE ENSKOG_STANDIN_IS_IDLE=true)
  target_link_options(enskog-idle PRIVATE -Wl,--no-undefined,-Bsymbolic-functions)
endif()
