# Compiles the schemas, the migrations and the page into the target `hybem`; see store/assets.h.
include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)

set(root ${PROJECT_SOURCE_DIR})
file(GLOB assets CONFIGURE_DEPENDS RELATIVE ${root}
     ${root}/schema/*.json ${root}/schema/migrations/*.sql
     ${root}/web/*.html ${root}/web/*.css ${root}/web/*.js ${root}/web/*.svg)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${root} ${root}/web/js/*.js)
list(APPEND assets ${modules})
list(FILTER assets EXCLUDE REGEX "\\.config\\.js$")
embed_files(hybem ${root} ${assets})
