# Compiles the schemas, the migrations, the page, the paper's requests and its report into the
# target `hybem`; see base/assets.h. The daemon serves what is named web/...
include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/vendor.cmake)

set(root ${PROJECT_SOURCE_DIR})
file(GLOB assets CONFIGURE_DEPENDS RELATIVE ${root}
     ${root}/schema/*.json ${root}/schema/migrations/*.sql ${root}/examples/paper/*.json
     ${root}/web/*.html ${root}/web/*.css ${root}/web/*.js ${root}/web/*.json ${root}/web/*.svg)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${root} ${root}/web/js/*.js)
file(GLOB report CONFIGURE_DEPENDS RELATIVE ${root}/web ${root}/web/report/*)
list(TRANSFORM report REPLACE "^(.+)$" "\\1=web/\\1")
list(APPEND assets ${modules} ${report})
list(FILTER assets EXCLUDE REGEX "\\.config\\.js$")
vendor_assets(assets)
embed_files(hybem ${root} ${assets})
