/* cmocka, with the headers that it needs first. */
#ifndef TESTS_UNIT_SERVER_UNIT_H
#define TESTS_UNIT_SERVER_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* A setup and a teardown: the state is the path of a new, empty folder. */
int make_folder(void **state);
int remove_folder(void **state);

#endif
