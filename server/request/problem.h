/* A refusal or failure, as an RFC 9457 problem document. */
#ifndef SERVER_REQUEST_PROBLEM_H
#define SERVER_REQUEST_PROBLEM_H

#include <jansson.h>
#include <stdbool.h>

#include "hybem/error.h"

/* Why a request was refused, which decides what a study does with such a case. */
typedef enum {
    FAULT_VALUE,       /* out of range, missing, too large, or any other failure */
    FAULT_COMBINATION, /* each value is fine, but the combination does not exist */
    FAULT_FORM,        /* a wrong type, or a choice that is not offered */
    FAULT_NAME         /* an unknown field */
} problem_fault;

typedef struct {
    int status;        /* HTTP */
    char pointer[256]; /* JSON pointer to the field, or empty */
    char detail[1024]; /* what is wrong and what to do */
    problem_fault fault;
} problem;

/* Fills *out and returns false, so that a check can end in `return problem_set(...)`. */
__attribute__((format(printf, 4, 5))) bool
problem_set(problem *out, int status, const char *pointer, const char *format, ...);
/* Sets the fault, and returns false. */
bool problem_classify(problem *out, problem_fault fault);
/* problem_set for an error of the core. */
bool problem_from_core(problem *out, const hybem_error *err);
/* The same for a failed allocation. */
bool problem_out_of_memory(problem *out);
/* {type, title, status, detail, pointer}; bytes that are not UTF-8 are replaced. */
json_t *problem_to_json(const problem *source);

#endif
