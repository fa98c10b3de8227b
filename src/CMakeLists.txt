enskog_layer(enskog_case case
  SOURCES document.cpp pair_potentials.cpp problem.cpp read_case.cpp read_fluid.cpp read_geometry.cpp read_run.cpp
          section.cpp text.cpp units.cpp
  PUBLIC enskog_kernels fmt::fmt PRIVATE tomlplusplus::tomlplusplus)

enskog_layer(enskog_geometry geometry
  SOURCES connectivity.cpp inputs.cpp layout.cpp potentials.cpp raster.cpp scene.cpp shapes.cpp surroundings.cpp
  PUBLIC enskog_case enskog_ranks)

enskog_layer(enskog_solver solver
  SOURCES anderson_history.cpp bulk.cpp levels.cpp mean_field_weights.cpp state_plan.cpp steady_search.cpp
  PUBLIC enskog_geometry PRIVATE Eigen3::Eigen)

enskog_engine_sources(cpu_engines cpu cpu_device.hpp cpp)
foreach(set IN LISTS ENSKOG_INSTRUCTION_SETS)
  add_library(enskog_cpu_engines_${set} STATIC ${cpu_engines} solver/cpu_backend.cpp)
  target_link_libraries(enskog_cpu_engines_${set} PRIVATE enskog_solver enskog_cpu_${set})
endforeach()

enskog_layer(enskog_devices solver SOURCES devices.cpp memory_estimate.cpp PUBLIC enskog_solver PRIVATE OpenMP::OpenMP_CXX)
if(ENSKOG_CUDA)
  enskog_engine_sources(cuda_engines cuda cuda_device.cuh cu)
  add_library(enskog_cuda_engines STATIC ${cuda_engines} solver/cuda_backend.cu)
  target_link_libraries(enskog_cuda_engines PRIVATE enskog_solver enskog_cuda)
  target_link_libraries(enskog_devices PRIVATE enskog_cuda_engines)
  set_source_files_properties(solver/devices.cpp PROPERTIES COMPILE_DEFINITIONS ENSKOG_HAS_CUDA)
endif()
