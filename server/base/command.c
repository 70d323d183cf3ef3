#include "base/command.h"

#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/dump.h"
#include "base/text.h"
#include "hybem/context.h"

enum { MOST_FLAGS = 16, FIRST_FLAG = 256, MOST_THREADS = 1024 };

const char *command_data_folder(void)
{
    const char *folder = getenv("HYBEM_DATA");
    return folder && *folder ? folder : "./hybem-data";
}

void command_prepare_to_compute(double threads)
{
    if (threads > 0)
        hybem_set_threads((int)threads);
    hybem_prepare_process();
}

command_flag command_threads_flag(double *threads)
{
    return (command_flag){.name = "threads", .count = threads, .min = 1, .max = MOST_THREADS};
}

static bool set_flag(const char *command, const command_flag *flag, const char *value)
{
    if (flag->given)
        *flag->given = true;
    if (flag->text)
        *flag->text = value;
    if (!flag->count)
        return true;
    char *end = NULL;
    const double count = strtod(value, &end);
    if (end == value || *end || count != floor(count) || count < flag->min || count > flag->max) {
        fprintf(stderr, "hybem %s: --%s must be a whole number from %g to %g, not \"%s\".\n",
                command, flag->name, flag->min, flag->max, value);
        return false;
    }
    *flag->count = count;
    return true;
}

static void refuse_flag(const char *command, const command_flag *flags, const char *given)
{
    text_guess guess = {.given = given + strspn(given, "-")};
    for (const command_flag *flag = flags; flag->name; flag++)
        text_guess_offer(&guess, flag->name);
    fprintf(stderr, "hybem %s: unknown flag %s.", command, given);
    if (guess.nearest)
        fprintf(stderr, " Did you mean --%s?", guess.nearest);
    fprintf(stderr, " See hybem %s --help.\n", command);
}

const char *command_parse(const command_syntax *command, int argc, char **argv, int *status)
{
    struct option options[MOST_FLAGS + 2] = {{"help", no_argument, NULL, 'h'}};
    for (int i = 0; i < MOST_FLAGS && command->flags[i].name; i++)
        options[i + 1] = (struct option){command->flags[i].name,
                                         command->flags[i].given ? no_argument : required_argument,
                                         NULL, FIRST_FLAG + i};
    *status = EXIT_REFUSED;
    for (int code; (code = getopt_long_only(argc, argv, ":h", options, NULL)) != -1;) {
        if (code == 'h') {
            fputs(command->help, stdout);
            *status = EXIT_DONE;
        } else if (code == ':') {
            fprintf(stderr, "hybem %s: %s needs a value.\n", argv[0], argv[optind - 1]);
        } else if (code < FIRST_FLAG) {
            refuse_flag(argv[0], command->flags, argv[optind - 1]);
        } else if (set_flag(argv[0], &command->flags[code - FIRST_FLAG], optarg)) {
            continue;
        }
        return NULL;
    }
    if (argc - optind == (command->operand ? 1 : 0))
        return command->operand ? argv[optind] : "";
    if (command->operand)
        fprintf(stderr, "hybem %s: give exactly one %s.", argv[0], command->operand);
    else
        fprintf(stderr, "hybem %s: \"%s\" is not a flag.", argv[0], argv[optind]);
    fprintf(stderr, " See hybem %s --help.\n", argv[0]);
    return NULL;
}

int command_print(const json_t *value, int status)
{
    if (dump_to_file(value, DUMP_INDENTED, stdout) && putchar('\n') != EOF && fflush(stdout) == 0)
        return status;
    fprintf(stderr, "hybem: cannot print the answer: %s.\n", strerror(errno));
    return EXIT_FAILED;
}

int command_answer(json_t *report, const failure *why)
{
    json_t *answer = report ? report : failure_to_json(why);
    const int status = command_print(answer, report ? EXIT_DONE : EXIT_REFUSED);
    json_decref(answer);
    return status;
}
