asymdpop_library(tools OPTIMISE -O1 USES asymdpop::cluster)

# The report's page is put together here and compiled in, so that it needs no other file.
set(page_folder ${CMAKE_CURRENT_SOURCE_DIR}/report/page)
file(GLOB page_files CONFIGURE_DEPENDS ${page_folder}/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})

file(READ ${page_folder}/report.css style)
set(script "")
foreach(name basics tree timeline standings inspector sections own main)
  file(READ ${page_folder}/${name}.js part)
  string(APPEND script "${part}\n")
endforeach()
file(READ ${page_folder}/report.html template)
string(CONFIGURE "${template}" page @ONLY)
configure_file(report/page_template.cpp.in page_template.cpp @ONLY)
target_sources(asymdpop_tools PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
