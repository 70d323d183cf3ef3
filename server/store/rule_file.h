/* Rule tables on their way between the daemon and a worker. */
#ifndef SERVER_STORE_RULE_FILE_H
#define SERVER_STORE_RULE_FILE_H

#include <stdbool.h>
#include <stdio.h>

#include "hybem/rule.h"

/* Appends one table. */
bool rule_file_append(FILE *file, const char *key, const hybem_rule *rule);
/* Calls visit for each table. False if the file is damaged or visit returned false. */
bool rule_file_read(FILE *file, bool (*visit)(void *user, const char *key, const hybem_rule *rule),
                    void *user);

#endif
