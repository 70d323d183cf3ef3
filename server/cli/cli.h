/* The commands that need no daemon. Each takes its own name as argv[0]. */
#ifndef SERVER_CLI_CLI_H
#define SERVER_CLI_CLI_H

#include <jansson.h>
#include <stdbool.h>

#include "base/failure.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_REFUSED = 2 };

int run_main(int argc, char **argv);
int worker_main(int argc, char **argv);
int backup_main(int argc, char **argv);
int prune_main(int argc, char **argv);
int verify_main(int argc, char **argv);
int check_main(int argc, char **argv);
int preview_main(int argc, char **argv);
int token_main(int argc, char **argv);

/* A flag sets the one target that it has. */
typedef struct {
    const char *name; /* without the dashes; NULL ends a list */
    const char **text;
    double *count; /* a whole number from min to max */
    double min, max;
    bool *given; /* takes no value */
} cli_flag;

typedef struct {
    const char *help;
    const char *operand; /* what the one argument is, such as "request file"; NULL for none */
    const cli_flag *flags;
} cli_command;

/* The operand; or NULL and *status, once the help or a refusal has been printed. */
const char *cli_parse(const cli_command *command, int argc, char **argv, int *status);
/* The default of --data. */
const char *cli_data_folder(void);
/* --threads N */
cli_flag cli_threads_flag(double *threads);
/* With that flag's value. */
void cli_prepare_to_compute(double threads);
/* Prints on stdout. If that fails, says so on stderr and gives EXIT_FAILED instead of `status`. */
int cli_print(const json_t *value, int status);
/* Prints the report, which it takes, or the failure if that is NULL. Gives the exit status. */
int cli_answer(json_t *report, const failure *why);

#endif
