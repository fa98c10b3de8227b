add_library(enskog_kernels INTERFACE)
target_include_directories(enskog_kernels INTERFACE . "${PROJECT_SOURCE_DIR}/include")

if(ENSKOG_MPI)
  enskog_layer(enskog_ranks ranks SOURCES shared_memory.cpp spectrum.cpp ranks_mpi.cpp
               PUBLIC enskog_kernels PRIVATE MPI::MPI_CXX)
else()
  enskog_layer(enskog_ranks ranks SOURCES shared_memory.cpp spectrum.cpp ranks_alone.cpp PUBLIC enskog_kernels)
endif()

foreach(set IN LISTS ENSKOG_INSTRUCTION_SETS)
  enskog_layer(enskog_cpu_${set} cpu SOURCES cpu_fourier.cpp line_transform.cpp threads.cpp
               PUBLIC enskog_ranks enskog_fftw PRIVATE OpenMP::OpenMP_CXX)
  # Fused multiply-adds, no errno and no traps keep IEEE's values otherwise; there is no fast-math.
  target_compile_options(enskog_cpu_${set} PUBLIC -ffp-contract=fast -fno-math-errno -fno-trapping-math
                         ${ENSKOG_KERNEL_OPTIONS} $<$<NOT:$<STREQUAL:${set},default>>:-march=${set}>)
  # With so many arrays in one loop, a pointer of its own for each only spills the integer registers.
  target_compile_options(enskog_cpu_${set} PUBLIC $<$<CXX_COMPILER_ID:GNU>:-fno-ivopts>)
endforeach()

add_library(enskog_staged INTERFACE)
target_include_directories(enskog_staged INTERFACE staged)
target_link_libraries(enskog_staged INTERFACE enskog_ranks)

if(ENSKOG_CUDA)
  enskog_layer(enskog_cuda cuda SOURCES cuda_device.cu PUBLIC enskog_staged CUDA::cufft CUDA::cudart_static)
endif()
