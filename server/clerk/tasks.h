/* Private to the clerk: the tasks that need more than a call to the store. */
#ifndef SERVER_CLERK_TASKS_H
#define SERVER_CLERK_TASKS_H

#include "clerk/order.h"

/* What the request would need. NULL if it is refused. */
json_t *clerk_check(store *db, const clerk_order *order, const json_t *document, failure *why);
bool clerk_submit(store *db, const clerk_order *order, const json_t *document,
                  clerk_answer *answer);
/* {points, weights, cached}. A new table is stored. */
json_t *clerk_rule_table(store *db, const hybem_rule_spec *spec, failure *why);

#endif
