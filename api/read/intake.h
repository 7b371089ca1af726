/* The steps that a batch's case, or a plot, takes just as a whole request does. */
#ifndef API_INTAKE_H
#define API_INTAKE_H

#include "read/envelope.h"

/* api_read_request. With a trace, the request gets no problem. */
bool intake_read(const void *bytes, size_t size, const api_limits *limits, struct trace *trace,
                 api_request *request, api_error *error);

void intake_check_size(reader *r, size_t body_size);

/* Before a model that came in an envelope is read. */
void intake_offer_data(draft *d, data_set *data);

/* After the model is read. The envelopes are from the outside in. */
void intake_finish(draft *d, const envelope *envelopes, int count, const data_set *data);

#endif
