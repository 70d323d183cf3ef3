/* Whether the files of a result are still as they were written.
 *
 * Each use compares their sizes and modification times with the record, and their checksum if the
 * times have changed. A result whose files are lost or damaged counts as pruned, so the same
 * request is computed again, and its jobs then get the new files. */
#ifndef SERVER_STORE_RESULT_FILES_H
#define SERVER_STORE_RESULT_FILES_H

#include "store/database/store.h"

/* Reads no file and writes nothing. False if store_result_review must decide. */
bool store_result_unchanged(store *db, int64_t computation);
/* Records what it finds. Sets *intact, also if the result has no files. */
bool store_result_review(store *db, int64_t computation, bool *intact, failure *why);

/* Private to the store. */

typedef struct {
    int64_t bytes, modified, checksum;
    bool missing;
} files_measure;

/* `names` is an array. The checksum is 0 unless `read`. */
files_measure result_files_measure(store *db, int64_t computation, const json_t *names, bool read);
/* Reads them all, and records nothing. */
bool result_files_intact(store *db, int64_t computation);
bool result_files_give_up(store *db, int64_t computation, failure *why);

#endif
