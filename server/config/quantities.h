/* Numbers as operators and clients write them. Each reader takes the whole text or fails. */
#ifndef SERVER_CONFIG_QUANTITIES_H
#define SERVER_CONFIG_QUANTITIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool parse_integer(const char *text, int64_t lowest, int64_t highest, int64_t *value);

/* A decimal number that is not negative. */
bool parse_number(const char *text, double *value);

/* Bytes, or K, M, G or T of them in powers of 1024, with or without "B" or "iB". */
bool parse_size(const char *text, size_t *bytes);

/* Seconds, or a number with s, m, h or d. */
bool parse_duration(const char *text, double *seconds);

/* 1, true, yes or on; 0, false, no or off. */
bool parse_switch(const char *text, bool *on);

/* Such as "64 MiB". */
typedef struct {
    char text[32];
} size_text;

size_text format_size(size_t bytes);

#endif
