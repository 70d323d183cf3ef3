/* What all commands share: flags, exit statuses, and printing an answer. */
#ifndef SERVER_BASE_COMMAND_H
#define SERVER_BASE_COMMAND_H

#include <jansson.h>
#include <stdbool.h>

#include "base/failure.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_REFUSED = 2 };

/* A flag sets the one target that it has. */
typedef struct {
    const char *name; /* without the dashes; NULL ends a list */
    const char **text;
    double *count; /* a whole number from min to max */
    double min, max;
    bool *given; /* takes no value */
} command_flag;

typedef struct {
    const char *help;
    const char *operand; /* what the one argument is, such as "request file"; NULL for none */
    const command_flag *flags;
} command_syntax;

/* The operand; or NULL and *status, once the help or a refusal has been printed. */
const char *command_parse(const command_syntax *command, int argc, char **argv, int *status);
/* The default of --data. */
const char *command_data_folder(void);
/* --threads N */
command_flag command_threads_flag(double *threads);
/* With that flag's value. */
void command_prepare_to_compute(double threads);
/* Prints on stdout. If that fails, says so on stderr and gives EXIT_FAILED instead of `status`. */
int command_print(const json_t *value, int status);
/* Prints the report, which it takes, or the failure if that is NULL. Gives the exit status. */
int command_answer(json_t *report, const failure *why);

#endif
