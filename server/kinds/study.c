/* Jobs of kind `study`. A study computes nothing itself: study/ reads it, and makes a job of each
 * case. This row gives it its name and the names of its fields. */
#include "kinds/kind.h"
#include "request/fields.h"

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {.name = "base", .type = FIELD_UNREAD},
    {.name = "vary", .type = FIELD_UNREAD},
    {.name = "plot", .type = FIELD_UNREAD},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    (void)req;
    (void)site;
    return failure_set(why, 422, "/kind", "A study cannot run here; give one of its cases.");
}

const job_kind study_kind = {.name = "study", .fields = fields, .check = check};
