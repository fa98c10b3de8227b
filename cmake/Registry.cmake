# The lists of terms and of engines, and of their kernels.

# enskog_term(NAME CLASS [arguments of enskog_folder]): the term in src/functionals/NAME, with its kernels in
# kernels/functionals/NAME. V is summed in the order of these calls.
function(enskog_term name class)
  set(folder functionals/${name})
  if(NOT TARGET enskog_kernels_functionals_${name})
    cmake_parse_arguments(PARSE_ARGV 2 given "" "" "KERNELS_USE")
    enskog_folder(kernels/${folder} USES kernels/functionals ${given_KERNELS_USE})
    set(ARGN ${given_UNPARSED_ARGUMENTS})
  endif()
  enskog_folder(${folder} USES functionals kernels/${folder} ${ARGN})
  enskog_list_kernels(kernels/${folder} fluid)
  set_property(GLOBAL APPEND PROPERTY ENSKOG_TERM_FOLDERS ${folder})
  set_property(GLOBAL APPEND PROPERTY ENSKOG_TERM_CLASSES ${class})
endfunction()

# enskog_engine(NAME [arguments of enskog_folder]): the engine in src/engines/NAME, with its kernels in kernels/NAME,
# and with the class enskog::NAME::Kind.
function(enskog_engine name)
  if(name IN_LIST ENSKOG_LEFT_OUT)
    return()
  endif()
  enskog_folder(kernels/${name} USES kernels/collisions kernels/functionals)
  enskog_folder(engines/${name} USES engines kernels/${name} ${ARGN})
  enskog_list_kernels(kernels/${name})
  set_property(GLOBAL APPEND PROPERTY ENSKOG_ENGINE_FOLDERS engines/${name})
  set_property(GLOBAL APPEND PROPERTY ENSKOG_ENGINE_CLASSES ${name}::Kind)
endfunction()

# Writes generated/FILE, which includes HEADER from each of the folders, and then says CODE.
function(enskog_generate_header file folders header code)
  set(includes "#include \"kernels/core/type_list.hpp\"\n")
  foreach(folder IN LISTS folders)
    string(APPEND includes "#include \"${folder}/${header}\"\n")
  endforeach()
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/include/generated/${file}"
       CONTENT "#pragma once\n\n${includes}\n${code}\n")
endfunction()

function(enskog_register_terms)
  get_property(folders GLOBAL PROPERTY ENSKOG_TERM_FOLDERS)
  get_property(classes GLOBAL PROPERTY ENSKOG_TERM_CLASSES)
  list(JOIN classes ", " classes)
  enskog_generate_header(terms.hpp "${folders}" term.hpp "namespace enskog {\nusing Terms = TypeList<${classes}>;\n}")
  enskog_generate_header(terms_on_device.hpp "${folders}" on_device.hpp "#include \"generated/terms.hpp\"")
  enskog_folder(functionals/registry LIGHT USES ${folders})
endfunction()

function(enskog_register_engines)
  get_property(folders GLOBAL PROPERTY ENSKOG_ENGINE_FOLDERS)
  get_property(classes GLOBAL PROPERTY ENSKOG_ENGINE_CLASSES)
  list(JOIN classes ", " classes)
  enskog_generate_header(engines.hpp "${folders}" kind.hpp "namespace enskog {\nusing Engines = TypeList<${classes}>;\n}")
  enskog_folder(engines/registry USES ${folders} functionals/registry)
endfunction()
