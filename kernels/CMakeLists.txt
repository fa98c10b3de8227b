enskog_folder(kernels/core)
enskog_folder(kernels/functionals USES kernels/core)
enskog_list_kernels(kernels/functionals fluid)
enskog_folder(kernels/functionals/hard_spheres USES kernels/functionals)
enskog_folder(kernels/collisions USES kernels/functionals/hard_spheres)

if(ENSKOG_MPI)
  enskog_folder(kernels/devices/ranks WITHOUT ranks_alone.cpp USES kernels/core PRIVATE MPI::MPI_CXX)
else()
  enskog_folder(kernels/devices/ranks WITHOUT ranks_mpi.cpp USES kernels/core)
endif()
enskog_folder(kernels/devices/any USES kernels/devices/ranks)
enskog_folder(kernels/devices/staged USES kernels/devices/ranks)

# The CPU's sources are compiled once for each instruction set.
enskog_folder(kernels/devices/cpu HEADERS USES kernels/devices/ranks PUBLIC enskog_fftw)
foreach(set IN LISTS ENSKOG_INSTRUCTION_SETS)
  add_library(enskog_cpu_${set} STATIC ${enskog_kernels_devices_cpu_sources})
  enskog_compile_together(enskog_cpu_${set})
  target_link_libraries(enskog_cpu_${set} PUBLIC enskog_kernels_devices_cpu PRIVATE Threads::Threads)
  enskog_instruction_options(instructions ${set})
  # Fused multiply-adds, no errno and no traps keep IEEE's values otherwise; there is no fast-math.
  target_compile_options(enskog_cpu_${set} PUBLIC -ffp-contract=fast -fno-math-errno -fno-trapping-math
                         ${ENSKOG_KERNEL_OPTIONS} ${instructions})
  # With so many arrays in one loop, a pointer of its own for each only spills the integer registers.
  target_compile_options(enskog_cpu_${set} PUBLIC $<$<CXX_COMPILER_ID:GNU>:-fno-ivopts>)
endforeach()

# CUDA's are compiled by nvcc, and by the tests once more for their stand-in GPU.
enskog_folder(kernels/devices/cuda HEADERS USES kernels/devices/staged)
set(ENSKOG_CUDA_SOURCES ${enskog_kernels_devices_cuda_sources} PARENT_SCOPE)
if(ENSKOG_CUDA)
  # It links no library: the module chooses the runtime and cuFFT.
  add_library(enskog_cuda STATIC ${enskog_kernels_devices_cuda_sources})
  enskog_compile_together(enskog_cuda)
  target_include_directories(enskog_cuda SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
  target_link_libraries(enskog_cuda PUBLIC enskog_kernels_devices_cuda)
endif()
