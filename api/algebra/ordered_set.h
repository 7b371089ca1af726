/* Special ordered sets. */
#ifndef API_ORDERED_SET_H
#define API_ORDERED_SET_H

#include "draft/draft.h"

typedef struct {
    int variable;
    double weight;
} set_member;

typedef struct {
    int type; /* 1: at most one member is not zero; 2: at most two, and those are neighbours */
    LIST(set_member) members;
    const char *label;
    span place;
} ordered_set;

/* Sorts the members by weight, and adds the set's constraints. */
void ordered_set_add(draft *d, ordered_set *set);

#endif
