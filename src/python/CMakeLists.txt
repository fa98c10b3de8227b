# The package is laid out in the build folder, where the tests and `enskog plot` find it.
set(package "${PROJECT_BINARY_DIR}/python/enskog")
file(GLOB modules CONFIGURE_DEPENDS enskog/*.py enskog/*.pyi enskog/py.typed)
file(MAKE_DIRECTORY "${package}/examples")
foreach(module IN LISTS modules)
  get_filename_component(name "${module}" NAME)
  file(CREATE_LINK "${module}" "${package}/${name}" COPY_ON_ERROR SYMBOLIC)
endforeach()

file(GLOB geometry_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/cases/*.*")
list(FILTER geometry_files EXCLUDE REGEX "\\.toml$")
foreach(file IN LISTS geometry_files)
  configure_file("${file}" "${package}/examples/" COPYONLY)
endforeach()
if(SKBUILD)
  install(FILES ${geometry_files} DESTINATION enskog/examples)
endif()

if(ENSKOG_PYTHON)
  pybind11_add_module(enskog_python NO_EXTRAS bindings.cpp)
  target_link_libraries(enskog_python PRIVATE enskog)
  set_target_properties(enskog_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}"
                                                 INSTALL_RPATH "$ORIGIN/lib")
endif()
