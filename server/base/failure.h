/* Why a request was refused or a job failed. Clients get it as an RFC 9457 problem document. */
#ifndef SERVER_BASE_FAILURE_H
#define SERVER_BASE_FAILURE_H

#include <jansson.h>
#include <stdbool.h>

#include "hybem/error.h"

/* Why a request was refused, which decides what a study does with such a case. */
typedef enum {
    FAULT_VALUE,       /* out of range, missing, too large, or any other failure */
    FAULT_COMBINATION, /* each value is fine, but the combination does not exist */
    FAULT_FORM,        /* a wrong type, or a choice that is not offered */
    FAULT_NAME         /* an unknown field */
} failure_fault;

typedef struct {
    int status;        /* HTTP */
    char pointer[256]; /* JSON pointer to the field, or empty */
    char detail[1024]; /* what is wrong and what to do */
    failure_fault fault;
} failure;

/* Fills *out and returns false, so that a check can end in `return failure_set(...)`. */
__attribute__((format(printf, 4, 5))) bool
failure_set(failure *out, int status, const char *pointer, const char *format, ...);
/* Sets the fault, and returns false. */
bool failure_classify(failure *out, failure_fault fault);
/* failure_set for an error of the core. */
bool failure_from_core(failure *out, const hybem_error *err);
/* The same for a failed allocation. */
bool failure_out_of_memory(failure *out);
/* {type, title, status, detail, pointer}; bytes that are not UTF-8 are replaced. */
json_t *failure_to_json(const failure *source);

#endif
