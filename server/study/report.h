/* What is said of a study's cases, whether or not they have ended.
 *
 * `asked` is what study_request gave, and `cases` has {parameters, state, result?, error?} for each
 * of its combinations. What gives JSON gives NULL when out of memory. */
#ifndef SERVER_STUDY_REPORT_H
#define SERVER_STUDY_REPORT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/failure.h"

/* {state: 0} for every state of a case. */
json_t *study_counts_create(void);
/* {cases, counts, rates, warnings}. Takes cases. */
json_t *study_result(const json_t *asked, json_t *cases);
/* Why a study without a single result has failed. */
void study_no_result(failure *why);

typedef enum { STUDY_RATES, STUDY_TABLE, STUDY_PLOT } study_use;
/* Takes a case's result, and gives it without the items of arrays that this use never reads. */
json_t *study_abridge(const json_t *asked, study_use use, json_t *result);

/* "table.csv" and "plot.vl.json", then NULL. */
extern const char *const study_files[];
study_use study_file_use(const char *name);
/* Writes the one of study_files that has this name. */
bool study_write_file(const char *name, const json_t *asked, const json_t *cases, FILE *file);
/* Writes them all into a folder that exists. */
bool study_save_files(const char *folder, const json_t *asked, const json_t *cases, failure *why);

#endif
