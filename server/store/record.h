/* What the store keeps of a request. It is made before the transaction, which is then short. */
#ifndef SERVER_STORE_RECORD_H
#define SERVER_STORE_RECORD_H

#include "request/request.h"

typedef struct {
    char *kind, *label;
    char *text;            /* the request as its job shows it */
    char *subject;         /* JSON: what a summary says of it */
    char *shapes, *meshes; /* all that it names, with commas, for the search */
    /* The rest is not set for a study. */
    char key[HASH_TEXT_SIZE];
    char *unlabelled; /* the text for its worker; NULL if that is the same */
    char *needed;     /* JSON: the ids of the meshes that its worker reads */
    double memory;
    bool grows; /* it refines toward a tolerance */
} job_record;

/* Both need job_record_free, also after they have run out of memory. */
bool job_record_init(job_record *record, const request *req);
bool job_record_init_study(job_record *record, const json_t *asked);
void job_record_free(job_record *record);

#endif
