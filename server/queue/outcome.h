/* A worker's outcome.json, read without its result ever being in memory. */
#ifndef SERVER_QUEUE_OUTCOME_H
#define SERVER_QUEUE_OUTCOME_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    json_t *outline; /* the document with its large arrays cut; NULL if missing or broken */
    int64_t result_start, result_size; /* of that member's text in the file */
} worker_outcome;

worker_outcome outcome_open(const char *path);
void outcome_close(worker_outcome *outcome);

#endif
