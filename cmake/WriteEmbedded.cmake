# Run by embed_files: writes FILES to OUTPUT as C arrays, listed in the folder SYMBOL.
set(arrays "")
set(entries "")
set(count 0)
foreach(path IN LISTS FILES)
  file(READ ${path} hex HEX)
  file(SIZE ${path} size)
  get_filename_component(name ${path} NAME)
  string(REGEX REPLACE "(................................)" "\\1\n" hex "${hex}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char file${count}[] = {\n${bytes}0};\n")
  string(APPEND entries "    {\"${name}\", (const char *)file${count}, ${size}},\n")
  math(EXPR count "${count} + 1")
endforeach()
file(WRITE ${OUTPUT} "#include \"support/embedded.h\"\n${arrays}"
     "static const embedded_file files[] = {\n${entries}    {0}};\n"
     "const embedded_folder ${SYMBOL} = {files, ${count}};\n")
