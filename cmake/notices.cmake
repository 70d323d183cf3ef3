# The licence notices of the libraries that are inside the executable.

function(append_notice output title source)
  file(READ "${source}" text)
  file(APPEND "${output}" "\n======== ${title}\n\n${text}")
endfunction()

# Vega's bundles hold their dependencies, so this takes every package that is not a tool.
function(append_npm_notices output)
  set(lock_file ${PROJECT_SOURCE_DIR}/package-lock.json)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${lock_file})
  file(READ ${lock_file} lock)
  string(REGEX MATCHALL "\"node_modules/[^\"]+\": {[^{};[]*" entries "${lock}")
  list(FILTER entries EXCLUDE REGEX "\"dev\": true")
  foreach(entry IN LISTS entries)
    string(REGEX MATCH "node_modules/[^\"]+" folder "${entry}")
    string(REGEX REPLACE ".*node_modules/" "" name "${folder}")
    file(GLOB licences "${PROJECT_SOURCE_DIR}/${folder}/[Ll][Ii][Cc][Ee][Nn][CcSs][Ee]*")
    foreach(licence IN LISTS licences)
      append_notice("${output}" "${name}" "${licence}")
    endforeach()
  endforeach()
endfunction()

function(append_numerics_notices output)
  file(APPEND "${output}" "\n======== libgomp\n\n"
       "Copyright Free Software Foundation, Inc. Under the GNU General Public License, version 3\n"
       "or later, with the GCC Runtime Library Exception, version 3.1.\n")
  find_file(HYBEM_OPENBLAS_LICENCE NAMES copyright LICENSE NO_DEFAULT_PATH
            PATHS /usr/share/doc/libopenblas-dev /usr/share/licenses/openblas)
  if(HYBEM_OPENBLAS_LICENCE)
    append_notice("${output}" OpenBLAS "${HYBEM_OPENBLAS_LICENCE}")
  else()
    message(WARNING "OpenBLAS is linked in, but its licence was not found. Before passing this "
                    "build on, name the file with -DHYBEM_OPENBLAS_LICENCE=FILE.")
  endif()
endfunction()

function(write_notices output)
  file(WRITE "${output}" "The hybem executable holds code from these libraries.\n")
  get_target_property(libraries hybem_core LINK_LIBRARIES)
  if(OPENBLAS_ARCHIVE IN_LIST libraries)
    append_numerics_notices("${output}")
  endif()
  append_npm_notices("${output}")
endfunction()
