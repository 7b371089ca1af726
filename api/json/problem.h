#ifndef API_JSON_PROBLEM_H
#define API_JSON_PROBLEM_H

#include "document/document.h"
#include "draft/draft.h"

/* Reads a parsed JSON problem into the draft. */
void read_json_problem(draft *d, node root);
void read_json_options(draft *d, node n);

#endif
