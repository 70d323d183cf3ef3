/* A study's table.csv. */
#ifndef SERVER_STUDY_TABLE_H
#define SERVER_STUDY_TABLE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* The table leaves longer arrays, such as thousands of probes, to the JSON result. */
enum { STUDY_LONGEST_ARRAY = 64 };

/* CSV: the parameters, the state, every scalar of the results, and the reason for a failure. */
bool study_write_table(const json_t *cases, FILE *file);

#endif
