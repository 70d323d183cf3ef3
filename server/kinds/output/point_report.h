/* How a scheme integrates each element for one collocation point. */
#ifndef SERVER_KINDS_OUTPUT_POINT_REPORT_H
#define SERVER_KINDS_OUTPUT_POINT_REPORT_H

#include "hybem/assess.h"
#include "kinds/output/files.h"

/* For the request's `node` or `point`: writes point.json and elements.csv, and gives the result's
 * member "point", or NULL. */
json_t *point_report_create(const job_task *task, const hybem_assessment *assessment,
                            const hybem_context *context, failure *why);

#endif
