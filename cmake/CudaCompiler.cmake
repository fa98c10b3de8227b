# Sets cuda_found if there is a toolkit that can build the CUDA device. One that cannot gives a warning and a build
# for the CPU, unless CUDA was asked for.
include(CheckLanguage)
include(cmake/CudaArchitectures.cmake)

find_program(ENSKOG_NVCC nvcc HINTS ENV CUDA_HOME ENV CUDA_PATH PATHS /usr/local/cuda PATH_SUFFIXES bin)
set(nvcc "${ENSKOG_NVCC}")
if(CMAKE_CUDA_COMPILER)
  set(nvcc "${CMAKE_CUDA_COMPILER}")
elseif(DEFINED ENV{CUDACXX})
  set(nvcc "$ENV{CUDACXX}")
endif()

set(objection "nvcc was not found")
if(nvcc)
  enskog_cuda_objection(objection "${nvcc}")
endif()
if(NOT objection AND NOT CMAKE_CUDA_COMPILER)
  # Only a compiler that is not yet in the cache gets tried.
  set(ENV{CUDACXX} "${nvcc}")
  unset(CMAKE_CUDA_COMPILER CACHE)
  check_language(CUDA)
  if(NOT CMAKE_CUDA_COMPILER)
    set(objection "${nvcc} cannot compile a small program; it may not accept this machine's C++ compiler")
  endif()
endif()

if(NOT objection)
  set(cuda_found ON)
elseif(ENSKOG_CUDA)
  message(FATAL_ERROR "${objection}. Install a CUDA toolkit that works, or configure with -DENSKOG_CUDA=OFF.")
elseif(nvcc)
  message(WARNING "${objection}. Building for the CPU alone.")
endif()
