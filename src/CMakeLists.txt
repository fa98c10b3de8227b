enskog_layer(enskog_case case
  SOURCES document.cpp pair_potentials.cpp problem.cpp read_case.cpp read_fluid.cpp read_geometry.cpp read_run.cpp
          section.cpp text.cpp units.cpp
  PUBLIC enskog_kernels fmt::fmt PRIVATE tomlplusplus::tomlplusplus)

enskog_layer(enskog_geometry geometry
  SOURCES connectivity.cpp inputs.cpp layout.cpp mesh.cpp mesh_nesting.cpp mesh_shells.cpp mesh_stitching.cpp
          placement.cpp potentials.cpp raster.cpp scene.cpp shapes.cpp surroundings.cpp voxels.cpp
  PUBLIC enskog_case enskog_ranks PRIVATE Threads::Threads)

enskog_layer(enskog_solver solver
  SOURCES anderson_history.cpp bulk.cpp levels.cpp mean_field_samples.cpp state_plan.cpp steady_search.cpp
          wave_response.cpp
  PUBLIC enskog_geometry enskog_staged PRIVATE Eigen3::Eigen)

enskog_engine_sources(cpu_engines cpu cpu_device.hpp cpp)
foreach(set IN LISTS ENSKOG_INSTRUCTION_SETS)
  add_library(enskog_cpu_engines_${set} STATIC ${cpu_engines} solver/cpu_backend.cpp)
  target_link_libraries(enskog_cpu_engines_${set} PRIVATE enskog_solver enskog_cpu_${set})
endforeach()

# A module serves only a library of its own version, with or without MPI as it is itself.
set(build_kind "${PROJECT_VERSION}$<$<BOOL:${ENSKOG_MPI}>:+mpi>")
set(ENSKOG_BUILD_KIND "ENSKOG_BUILD_KIND=\"${build_kind}\"")
set(ENSKOG_BUILD_KIND "${ENSKOG_BUILD_KIND}" PARENT_SCOPE)
set_source_files_properties(solver/cuda_backend.cu PROPERTIES COMPILE_DEFINITIONS "${ENSKOG_BUILD_KIND}")

enskog_layer(enskog_devices solver SOURCES backend.cpp device_choice.cpp host.cpp memory_estimate.cpp target.cpp
             PUBLIC enskog_solver PRIVATE OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
target_compile_definitions(enskog_devices PRIVATE "${ENSKOG_BUILD_KIND}")
if(ENSKOG_CUDA)
  enskog_engine_sources(cuda_engines cuda cuda_device.cuh cu)
  add_library(enskog_cuda_engines OBJECT ${cuda_engines} solver/cuda_backend.cu)
  target_link_libraries(enskog_cuda_engines PUBLIC enskog_solver enskog_cuda)
  enskog_device_module(enskog-cuda lib enskog_cuda_engines CUDA::cufft CUDA::cudart_static)
  install(TARGETS enskog-cuda LIBRARY DESTINATION "${ENSKOG_LIBRARY_FOLDER}")
else()
  file(REMOVE "${PROJECT_BINARY_DIR}/lib/libenskog-cuda.so")  # of an earlier configuration
endif()

enskog_layer(enskog_io io
  SOURCES checkpoint.cpp earlier_result.cpp fields_file.cpp files.cpp image_file.cpp load_inputs.cpp output_fields.cpp
          shapes/array_files.cpp shapes/atom_files.cpp shapes/gzip.cpp shapes/image_files.cpp shapes/png_file.cpp
          shapes/stl_file.cpp shapes/text_lines.cpp shapes/tiff_file.cpp
  PUBLIC enskog_solver nlohmann_json::nlohmann_json
  PRIVATE HDF5::HDF5 TIFF::TIFF PNG::PNG ZLIB::ZLIB enskog_zip $<TARGET_NAME_IF_EXISTS:MPI::MPI_CXX>)
target_compile_definitions(enskog_io PUBLIC ENSKOG_VERSION="${PROJECT_VERSION}")

file(GLOB example_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cases/*.*")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${example_files})
foreach(file IN LISTS example_files)
  get_filename_component(name "${file}" NAME)
  file(READ "${file}" text)
  string(APPEND example_entries "{\"${name}\", R\"example(${text})example\"},\n")
endforeach()
configure_file(api/examples.cpp.in examples.cpp @ONLY)

add_library(enskog_api OBJECT
  api/acceptance.cpp api/advice.cpp api/bench.cpp api/case.cpp api/check.cpp api/convergence.cpp
  api/machine.cpp api/preparation.cpp api/result_folder.cpp api/resume.cpp api/run.cpp api/simulation.cpp
  api/snapshots.cpp api/solution.cpp api/solution_results.cpp api/solution_steady.cpp api/summary.cpp api/sweep.cpp
  api/sweep_points.cpp api/sweep_table.cpp api/transport.cpp "${CMAKE_CURRENT_BINARY_DIR}/examples.cpp")
enskog_compile_together(enskog_api)
target_include_directories(enskog_api PUBLIC api)
target_link_libraries(enskog_api PUBLIC enskog_io enskog_devices Threads::Threads)

# The public library, once for each instruction set. Front ends see only its public headers.
list(GET ENSKOG_INSTRUCTION_SETS 0 base_set)
foreach(set IN LISTS ENSKOG_INSTRUCTION_SETS)
  set(library enskog_${set})
  set(folder /glibc-hwcaps/${set})
  set(to_modules "$ORIGIN/../..")
  if(set STREQUAL base_set)
    set(to_modules "$ORIGIN")
    set(library enskog)
    set(folder "")
  endif()
  add_library(${library} SHARED)
  target_link_libraries(${library} PRIVATE enskog_api enskog_devices enskog_cpu_engines_${set})
  set_target_properties(${library} PROPERTIES OUTPUT_NAME enskog LINKER_LANGUAGE CXX INSTALL_RPATH_USE_LINK_PATH ON
                        BUILD_RPATH "${to_modules}" INSTALL_RPATH "${to_modules}"
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib${folder}")
  install(TARGETS ${library} EXPORT ${library}_targets LIBRARY DESTINATION "${ENSKOG_LIBRARY_FOLDER}${folder}")
endforeach()
add_library(enskog::enskog ALIAS enskog)
target_compile_features(enskog PUBLIC cxx_std_20)
target_include_directories(enskog PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                         "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")

add_library(enskog_cli OBJECT cli/console.cpp cli/main.cpp cli/plot_launcher.cpp)
enskog_compile_together(enskog_cli)
target_include_directories(enskog_cli PRIVATE "${PROJECT_SOURCE_DIR}/include")
target_link_libraries(enskog_cli PRIVATE CLI11::CLI11 fmt::fmt)
add_executable(enskog_command)
target_link_libraries(enskog_command PRIVATE enskog_cli enskog)
set_target_properties(enskog_command PROPERTIES OUTPUT_NAME enskog)

add_subdirectory(python)
