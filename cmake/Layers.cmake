# Headers take most of a small file's compile time, so a target's files share one pass over them.
function(enskog_compile_together name)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# For code that a run spends no time in. It compiles a third faster.
function(enskog_compile_lightly name)
  if(NOT ENSKOG_SANITIZE)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
endfunction()

# Includes name their folder, from src/ or from the top for kernels/, so every target searches the same paths.
add_library(enskog_headers INTERFACE)
target_include_directories(enskog_headers INTERFACE "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}"
                           "${PROJECT_SOURCE_DIR}/include" "${PROJECT_BINARY_DIR}/include")

function(enskog_target_of result folder)
  string(REPLACE "/" "_" name "enskog_${folder}")
  set(${result} ${name} PARENT_SCOPE)
endfunction()

function(enskog_require_includes_within files visible)
  foreach(file IN LISTS files)
    file(STRINGS "${file}" lines REGEX "^#include \"")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^#include \"([^\"]*)\".*" "\\1" header "${line}")
      get_filename_component(folder "${header}" DIRECTORY)
      if(NOT folder IN_LIST visible)
        message(SEND_ERROR "${file} includes ${header}, from a folder that its own does not use.")
      endif()
    endforeach()
  endforeach()
endfunction()

# enskog_folder(FOLDER [OBJECT | HEADERS] [LIGHT] [WITH subfolder...] [WITHOUT file...] [USES folder...]
#               [PUBLIC library...] [PRIVATE library...])
#
# Makes the target enskog_<folder> of a folder's files. They may include from the folders that it uses, and from
# what those use; anything else fails the configuration. A folder can only use one that is declared before it, so
# the dependencies run one way. HEADERS leaves the sources to the caller, in <target>_sources.
function(enskog_folder folder)
  cmake_parse_arguments(PARSE_ARGV 1 given "OBJECT;HEADERS;LIGHT" "" "WITH;WITHOUT;USES;PUBLIC;PRIVATE")
  enskog_target_of(name ${folder})
  list(TRANSFORM given_WITH PREPEND "${folder}/")
  set(files "")
  foreach(part ${folder} ${given_WITH})
    set(path "${PROJECT_SOURCE_DIR}/src/${part}")
    if(part MATCHES "^kernels/")
      set(path "${PROJECT_SOURCE_DIR}/${part}")
    endif()
    file(GLOB found CONFIGURE_DEPENDS "${path}/*.[ch]pp" "${path}/*.cu" "${path}/*.cuh")
    list(APPEND files ${found})
  endforeach()

  set(visible enskog generated ${folder} ${given_WITH})
  set(below enskog_headers)
  foreach(used IN LISTS given_USES)
    enskog_target_of(target ${used})
    get_target_property(seen ${target} ENSKOG_VISIBLE)
    list(APPEND visible ${seen})
    list(APPEND below ${target})
  endforeach()
  list(REMOVE_DUPLICATES visible)
  enskog_require_includes_within("${files}" "${visible}")

  list(FILTER files INCLUDE REGEX "\\.(cpp|cu)$")
  foreach(file IN LISTS given_WITHOUT)
    list(FILTER files EXCLUDE REGEX "/${file}$")
  endforeach()
  if(given_HEADERS OR NOT files)
    add_library(${name} INTERFACE)
    target_link_libraries(${name} INTERFACE ${below} ${given_PUBLIC})
    set(${name}_sources ${files} PARENT_SCOPE)
  else()
    if(given_OBJECT)
      add_library(${name} OBJECT ${files})
    else()
      add_library(${name} STATIC ${files})
    endif()
    target_link_libraries(${name} PUBLIC ${below} ${given_PUBLIC} PRIVATE ${given_PRIVATE})
    enskog_compile_together(${name})
    if(given_LIGHT)
      enskog_compile_lightly(${name})
    endif()
  endif()
  set_target_properties(${name} PROPERTIES ENSKOG_VISIBLE "${visible}")
endfunction()

# A device module, which the library loads on demand.
function(enskog_device_module name folder)
  add_library(${name} MODULE)
  target_link_libraries(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX INSTALL_RPATH_USE_LINK_PATH ON
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${folder}")
endfunction()
