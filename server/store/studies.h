/* Studies in the store. A study is a job without a computation; each case that can run is a job
 * whose `parent` it is, and the schema's triggers make the study's state follow theirs. */
#ifndef SERVER_STORE_STUDIES_H
#define SERVER_STORE_STUDIES_H

#include "store/jobs.h"
#include "study/study.h"

/* Adds the study and its cases in one transaction. `cases` has a record for each that can run, by
 * its index. */
bool store_study_add(store *db, const actor *who, const study *plan, const job_record *cases,
                     char id[JOB_ID_SIZE], failure *why);

#endif
