/* A physical number of a result, named by its column in table.csv: "bodies.0.force.2". */
#ifndef SERVER_STUDY_RESPONSE_H
#define SERVER_STUDY_RESPONSE_H

#include <jansson.h>
#include <stdbool.h>

#include "kinds/output/plottable.h"

/* Accepts NULL. */
bool response_is_path(const char *path);
/* NaN if the case has no such number. */
double response_value(const char *path, const json_t *entry);
/* The one that a sweep along the path `swept` is most likely about; empty if the cases have none.
 */
void response_choose(const json_t *base, const char *swept, const json_t *cases,
                     char path[RESPONSE_SIZE]);

#endif
