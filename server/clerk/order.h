/* What the daemon asks of a clerk (clerk/clerk.h), and what that answers. */
#ifndef SERVER_CLERK_ORDER_H
#define SERVER_CLERK_ORDER_H

#include <stdio.h>

#include "hybem/rule.h"
#include "store/jobs.h"
#include "store/tokens.h"

/* A text is longer than any label, so one that had to be cut matches nothing. */
enum { CLERK_NAME_SIZE = 128, CLERK_TEXT_SIZE = 4100 };

typedef enum {
    CLERK_JOB,
    CLERK_JOBS,
    CLERK_STUDY_FILE,
    CLERK_MESH,
    CLERK_MESHES,
    /* Those above only read the store, so the daemon first tries them itself, on a budget. */
    CLERK_CHECK,
    CLERK_SUBMIT,
    CLERK_RELABEL,
    CLERK_RULE
} clerk_task;

typedef struct {
    bool given;
    char text[CLERK_TEXT_SIZE];
} clerk_text;

typedef struct {
    clerk_task task;
    char user[USER_NAME_SIZE];
    bool admin;
    store_limits limits;
    int threads; /* the most that a job may get */
    int max_nesting, max_cases;
    size_t max_request;

    char id[CLERK_NAME_SIZE], name[CLERK_NAME_SIZE]; /* of a job or mesh, and of a file */
    store_page page;
    clerk_text state, kind, label, parent, search; /* as in job_filter */
    bool summary;
    hybem_rule_spec rule;
} clerk_order;

typedef struct {
    failure why;           /* its status is 0 after a success */
    char job[JOB_ID_SIZE]; /* the one that was submitted */
    clerk_text label;      /* its label, unless it is a study */
    bool unfinished;       /* of the job that was written */
    int64_t next;          /* of the page that was written, whose object is left open */
} clerk_answer;

static inline bool clerk_only_reads(clerk_task task)
{
    return task < CLERK_CHECK;
}

/* Accepts NULL. */
static inline void clerk_text_set(clerk_text *out, const char *text)
{
    out->given = text != NULL;
    snprintf(out->text, sizeof out->text, "%s", text ? text : "");
}

#endif
