/* What a reader knew of a choice, and its one row no longer shows. */
#ifndef API_CHOICE_PART_H
#define API_CHOICE_PART_H

enum { NO_PART = -1 };

/* A group of comparisons, or one of them. A part follows the group that it is in. */
typedef struct {
    int group;      /* or NO_PART, for the whole choice */
    int position;   /* among the group's arguments, or of the whole choice among the constraints */
    int definition; /* a group's min or max, as an index of the extended point; or NO_PART */
    int constraint; /* the one that the user wrote, which may have been read as several */
    int bound;      /* the variable whose bound a comparison repeats, or NO_PART */
    /* As the typed side rises by 1, the argument falls by `direction`, times that row of the
     * request's `divisors` if there is one. */
    int direction, divisor;
} choice_part;

#endif
