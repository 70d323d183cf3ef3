/* A mesh on its way in: written to a file as it arrives, then parsed by `hybem check`, so that no
 * file can crash or stall the daemon. */
#ifndef SERVER_HTTP_UPLOAD_H
#define SERVER_HTTP_UPLOAD_H

#include "http/exchange.h"

typedef struct upload upload;

upload *upload_create(service *owner, problem *why);
/* Also stops the check and removes the files. Accepts NULL. */
void upload_destroy(upload *file);
bool upload_append(upload *file, const char *bytes, size_t size, problem *why);
const char *upload_path(const upload *file);

/* Starts the check when its turn has come. True once it is over, with a report or with NULL and
 * the problem; until then, call again whenever TOPIC_CHILDREN is woken. */
bool upload_check(upload *file, json_t **report, problem *why);

#endif
