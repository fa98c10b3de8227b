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

# The tests compile these files once more, for their stand-in GPU.
file(GLOB cuda_sources CONFIGURE_DEPENDS cuda/*.cpp cuda/*.cu)
set(ENSKOG_CUDA_SOURCES ${cuda_sources} PARENT_SCOPE)
if(ENSKOG_CUDA)
  # Headers only: the module chooses the runtime and cuFFT that it links.
  add_library(enskog_cuda STATIC ${cuda_sources})
  enskog_compile_together(enskog_cuda)
  target_include_directories(enskog_cuda PUBLIC cuda)
  target_include_directories(enskog_cuda SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
  target_link_libraries(enskog_cuda PUBLIC enskog_staged)
endif()
