# The browser libraries, from the npm packages that package-lock.json pins. Each row is a name
# below web/vendor/ and its file below node_modules/.
set(VENDOR_FILES
    vega.js=vega/build/vega.min.js
    vega.txt=vega/LICENSE
    vega-lite.js=vega-lite/build/vega-lite.min.js
    vega-lite.txt=vega-lite/LICENSE
    vega-embed.js=vega-embed/build/vega-embed.min.js # holds vega-interpreter
    vega-embed.txt=vega-embed/LICENSE
    vega-interpreter.txt=vega-interpreter/LICENSE
    three.module.js=three/build/three.module.js
    three.core.js=three/build/three.core.js
    OrbitControls.js=three/examples/jsm/controls/OrbitControls.js
    three.txt=three/LICENSE)

# three's add-ons import it by a bare name, which needs an import map, and that is an inline script.
function(rewrite_three_import source copy)
  file(READ "${source}" text)
  string(REPLACE "from 'three';" "from './three.module.js';" text "${text}")
  file(WRITE "${copy}.new" "${text}")
  configure_file("${copy}.new" "${copy}" COPYONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${source}")
endfunction()

# vendor_assets(LIST) appends the rows to LIST, in the form that embed_files takes.
function(vendor_assets list)
  foreach(row IN LISTS VENDOR_FILES)
    string(REPLACE "=" "=node_modules/" entry "web/vendor/${row}")
    string(REGEX REPLACE ".*=" "" path "${entry}")
    if(NOT EXISTS "${PROJECT_SOURCE_DIR}/${path}")
      message(FATAL_ERROR "${path} is missing. Run `./dev build`, or run "
                          "`npm ci --ignore-scripts` in ${PROJECT_SOURCE_DIR} and then cmake again.")
    endif()
    if(path MATCHES "^node_modules/three/examples/")
      string(REGEX REPLACE "=.*" "" name "${entry}")
      rewrite_three_import("${PROJECT_SOURCE_DIR}/${path}" "${CMAKE_CURRENT_BINARY_DIR}/${name}")
      set(entry "${name}=${CMAKE_CURRENT_BINARY_DIR}/${name}")
    endif()
    list(APPEND ${list} "${entry}")
  endforeach()
  set(${list} "${${list}}" PARENT_SCOPE)
endfunction()
