# Run with -P: writes OUTPUT, a C table named TABLE of the files that the file LIST names, relative to ROOT.

file(STRINGS "${LIST}" paths)
set(arrays "")
set(rows "")
set(number 0)
foreach(path ${paths})
  file(READ "${ROOT}/${path}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char file_${number}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"${path}\", (const char *)file_${number}, sizeof file_${number} - 1},\n")
  math(EXPR number "${number} + 1")
endforeach()
file(WRITE "${OUTPUT}" "#include \"codegen/embedded.h\"\n${arrays}"
                       "const EmbeddedFile ${TABLE}[] = {\n${rows}    {0, 0, 0},\n};\n")
