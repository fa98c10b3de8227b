# Headers take most of a small file's compile time, so a layer's files share one pass over them.
function(enskog_compile_together name)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# A layer is a library that shows its own folder's headers to those who link it. So a file can include only what
# lies below it, and the dependencies run one way.
function(enskog_layer name folder)
  cmake_parse_arguments(PARSE_ARGV 2 layer "" "" "SOURCES;PUBLIC;PRIVATE")
  list(TRANSFORM layer_SOURCES PREPEND "${folder}/")
  add_library(${name} STATIC ${layer_SOURCES})
  target_include_directories(${name} PUBLIC "${folder}")
  target_link_libraries(${name} PUBLIC ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  enskog_compile_together(${name})
endfunction()

# Sources that instantiate the solver for a device, one for each precision and lattice.
function(enskog_engine_sources result device device_header suffix)
  set(sources "")
  foreach(dimensions 3 2)
    foreach(real double float)
      set(source "${PROJECT_BINARY_DIR}/engines/${device}_${real}_${dimensions}d.${suffix}")
      configure_file("${PROJECT_SOURCE_DIR}/src/solver/engine_instance.cpp.in" "${source}" @ONLY)
      list(APPEND sources "${source}")
    endforeach()
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# A device module, which the library loads on demand. It holds its own copy of the layers below it.
function(enskog_device_module name folder)
  add_library(${name} MODULE)
  target_link_libraries(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX INSTALL_RPATH_USE_LINK_PATH ON
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${folder}")
endfunction()
