/* A mesh or a geometry on its way in: written to a file, then read by a child process, so that no
 * input can crash or stall the daemon. */
#ifndef SERVER_HTTP_EXCHANGE_UPLOAD_H
#define SERVER_HTTP_EXCHANGE_UPLOAD_H

#include "http/exchange/exchange.h"

typedef struct upload upload;

upload *upload_create(service *owner, failure *why);
/* Also stops the check and removes the files. Accepts NULL. */
void upload_destroy(upload *file);
bool upload_append(upload *file, const char *bytes, size_t size, failure *why);
const char *upload_path(const upload *file);
/* Where the child may leave a file. */
const char *upload_product_path(const upload *file);

/* Runs the command for ex->upload when its turn has come. True once it is over, with the JSON that
 * it printed or with NULL and the failure; false if the exchange now waits. */
bool upload_process(exchange *ex, const char *const arguments[], json_t **report, failure *why);

#endif
