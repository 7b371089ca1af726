#include "search/checkpoint/words.h"

#include "support/array.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

void words_free(word_list *list) {
    free(list->words);
    *list = (word_list){.limit = list->limit};
}

void words_cut(word_list *list, size_t count) {
    list->count = count;
    list->full = false;
}

static bool make_room(word_list *list, size_t count) {
    return count <= list->limit && ARRAY_RESERVE(list->words, list->room, (int64_t)count);
}

void put_words(word_list *list, const void *source, size_t count) {
    list->full = list->full || !make_room(list, list->count + count);
    if (list->full || count == 0)
        return;
    memcpy(list->words + list->count, source, count * sizeof(uint64_t));
    list->count += count;
}

void put_word(word_list *list, uint64_t word) {
    put_words(list, &word, 1);
}

void put_number(word_list *list, double number) {
    put_words(list, &number, 1);
}

void put_array(word_list *list, const double *numbers, int count) {
    put_word(list, numbers != NULL);
    put_words(list, numbers, numbers ? (size_t)count : 0);
}

void put_text(word_list *list, const char *text) {
    size_t section = begin_section(list), length = strlen(text);
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, text + at, strnlen(text + at, sizeof word));
        put_word(list, word);
    }
    end_section(list, section);
}

size_t begin_section(word_list *list) {
    put_word(list, 0);
    return list->count;
}

void end_section(word_list *list, size_t begun) {
    if (!list->full)
        list->words[begun - 1] = list->count - begun;
}

/* Null if there are not that many. */
static const uint64_t *take(word_reader *reader, size_t count) {
    reader->failed |= count > reader->left;
    if (reader->failed || count == 0)
        return NULL;
    reader->next += count;
    reader->left -= count;
    return reader->next - count;
}

void get_words(word_reader *reader, void *target, size_t count) {
    const uint64_t *words = take(reader, count);
    if (words)
        memcpy(target, words, count * sizeof *words);
    else
        memset(target, 0, count * sizeof *words);
}

uint64_t get_word(word_reader *reader) {
    uint64_t word;
    get_words(reader, &word, 1);
    return word;
}

double get_number(word_reader *reader) {
    double number;
    get_words(reader, &number, 1);
    return number;
}

word_reader get_section(word_reader *reader) {
    size_t count = get_word(reader);
    const uint64_t *words = take(reader, count);
    return (word_reader){words, words ? count : 0, reader->failed};
}

bool find_section(word_reader pairs, uint64_t key, word_reader *found) {
    while (pairs.left > 0 && !pairs.failed) {
        bool matches = get_word(&pairs) == key;
        word_reader section = get_section(&pairs);
        if (matches && !pairs.failed) {
            *found = section;
            return true;
        }
    }
    return false;
}

static void *get_copy(word_reader *reader, size_t count, arena *memory) {
    uint64_t *copy = ARENA_NEW(memory, uint64_t, count + 1);
    reader->failed |= !copy;
    if (copy)
        get_words(reader, copy, count);
    return copy;
}

double *get_array(word_reader *reader, int count, arena *memory) {
    return get_word(reader) ? get_copy(reader, (size_t)count, memory) : NULL;
}

const char *get_text(word_reader *reader, arena *memory) {
    word_reader section = get_section(reader);
    const char *text = get_copy(&section, section.left, memory);
    reader->failed |= section.failed;
    return text ? text : "";
}

uint64_t digest_word(uint64_t digest, uint64_t word) {
    uint64_t state = digest ^ word;
    return random_bits(&state);
}

uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size) {
    const char *text = bytes;
    uint64_t word = 0;
    size_t at = 0;
    for (; at + sizeof word <= size; at += sizeof word) {
        memcpy(&word, text + at, sizeof word);
        digest = digest_word(digest, word);
    }
    for (word = 0; at < size; at++)
        word = word << 8 | (unsigned char)text[at];
    return digest_word(digest_word(digest, word), size);
}
