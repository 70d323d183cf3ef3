/* Studies in the store. A study is a job without a computation; each case that can run is a job
 * whose `parent` it is, and the schema's triggers make the study's state follow theirs. What is
 * said of a study is put together from its cases when it is asked for. */
#ifndef SERVER_STORE_STUDIES_H
#define SERVER_STORE_STUDIES_H

#include "store/jobs.h"
#include "study/study.h"

/* Adds the study and its cases in one transaction. */
bool store_study_add(store *db, const actor *who, study *plan, char id[JOB_ID_SIZE], problem *why);
/* One of study_files, as things stand. To be freed. */
char *store_study_file(store *db, const char *id, const char *name, size_t *size, problem *why);

/* Private to the store: fills in the progress, result, error and files of a study's job. Unless
 * `whole`, the result has only `counts`. */
void study_describe(store *db, json_t *job, bool whole);

#endif
