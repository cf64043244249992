# Runs as the docs are installed. Their links with ../ lead into the checkout, so a link to an
# example is pointed at its installed copy, and any other becomes plain text.
# The caller sets docs_folder and examples_folder, both relative to the prefix or absolute.

cmake_path(ABSOLUTE_PATH docs_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
cmake_path(ABSOLUTE_PATH examples_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/")
cmake_path(RELATIVE_PATH examples_folder BASE_DIRECTORY "${docs_folder}" OUTPUT_VARIABLE examples)

file(GLOB pages "$ENV{DESTDIR}${docs_folder}/*.md")
foreach(page IN LISTS pages)
  file(READ "${page}" text)
  string(REPLACE "](../examples" "](<examples>" text "${text}")
  string(REGEX REPLACE "\\[([^][]*)\\]\\(\\.\\./[^)]*\\)" "\\1" text "${text}")
  string(REPLACE "](<examples>" "](${examples}" text "${text}")
  file(WRITE "${page}" "${text}")
endforeach()
