/* Lists of 64-bit words, of which checkpoints are made, and digests of them. */
#ifndef RATIOD_WORDS_H
#define RATIOD_WORDS_H

#include "support/arena.h"

#include <stdint.h>

/* Zero-initialise and set the limit to start. A word that does not fit sets `full`. */
typedef struct {
    uint64_t *words;
    size_t count, limit;
    int room;
    bool full;
} word_list;

void words_free(word_list *list);
/* Drops the words from that place on, and clears `full`. */
void words_cut(word_list *list, size_t count);
/* The source is that many words or doubles. */
void put_words(word_list *list, const void *source, size_t count);
void put_word(word_list *list, uint64_t word);
void put_number(word_list *list, double number);
/* The numbers may be null. */
void put_array(word_list *list, const double *numbers, int count);
void put_text(word_list *list, const char *text);
/* What is put between these two calls can be read with get_section. */
size_t begin_section(word_list *list);
void end_section(word_list *list, size_t begun);

/* Reading beyond the end gives zeros and sets `failed`. */
typedef struct {
    const uint64_t *next;
    size_t left;
    bool failed;
} word_reader;

void get_words(word_reader *reader, void *target, size_t count);
uint64_t get_word(word_reader *reader);
double get_number(word_reader *reader);
word_reader get_section(word_reader *reader);
/* Among pairs of a key and a section. */
bool find_section(word_reader pairs, uint64_t key, word_reader *found);
/* Each gives a copy. If memory runs out, `failed` is set, and the text is empty. */
double *get_array(word_reader *reader, int count, arena *memory);
const char *get_text(word_reader *reader, arena *memory);

/* A change to any one word changes the digest. It guards against accidents, not against forgery. */
uint64_t digest_word(uint64_t digest, uint64_t word);
uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size);

#endif
