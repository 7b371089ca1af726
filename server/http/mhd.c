#include "http/mhd.h"

mhd_functions mhd;

bool mhd_load(message *error) {
    const char *missing = library_load("libmicrohttpd.so.12", MHD_FUNCTIONS(LIBRARY_NAME), &mhd);
    return !missing || message_fail(error, "%s", missing);
}
