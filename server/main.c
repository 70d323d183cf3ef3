#include <stdio.h>
#include <string.h>

#include "base/command.h"
#include "base/text.h"
#include "clerk/clerk.h"
#include "cli/commands.h"
#include "http/serve.h"
#include "hybem/context.h"
#include "paper/command.h"
#include "queue/slurm/slurm.h"

typedef struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} command;

static const command commands[] = {
    {"serve", serve_main, "start the HTTP service and its page"},
    {"run", run_main, "run one request without the service, and print its result"},
    {"check", check_main, "say what a geometry file holds"},
    {"preview", preview_main, "draw a body with its elements, for the page"},
    {"worker", worker_main, "run one job of the service (started by serve)"},
    {"clerk", clerk_main, "check a request or write a reply for it (started by serve)"},
    {"paper", paper_main, "repeat the experiments of the paper, and write a report"},
    {"slurm-relay", slurm_relay_main, "talk to Slurm for the service (started by serve)"},
    {"slurm-batch", slurm_batch_main, "run a group of its jobs (started by Slurm)"},
    {"token", token_main, "add, list or revoke the tokens that let users in"},
    {"backup", backup_main, "copy the data folder, also while the service runs"},
    {"prune", prune_main, "remove the files of old results"},
    {"verify", verify_main, "check the data folder for lost and damaged files"},
    {0},
};

static void print_help(FILE *stream)
{
    fputs("Usage: hybem COMMAND [ARGUMENTS]\n\n"
          "Stokes flow and Laplace's equation around curved bodies, by boundary elements.\n\n",
          stream);
    for (const command *entry = commands; entry->name; entry++)
        fprintf(stream, "  %-11s %s\n", entry->name, entry->summary);
    fputs("\nhybem COMMAND --help explains a command; hybem --version gives the version.\n",
          stream);
}

static int dispatch(int argc, char **argv)
{
    text_guess guess = {.given = argv[0]};
    for (const command *entry = commands; entry->name; entry++) {
        if (strcmp(entry->name, argv[0]) == 0)
            return entry->run(argc, argv);
        text_guess_offer(&guess, entry->name);
    }
    fprintf(stderr, "hybem: unknown %s \"%s\".", argv[0][0] == '-' ? "flag" : "command", argv[0]);
    if (guess.nearest)
        fprintf(stderr, " Did you mean \"%s\"?", guess.nearest);
    fprintf(stderr, " The commands are %s; see hybem --help.\n", guess.all);
    return EXIT_REFUSED;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return EXIT_REFUSED;
    }
    const char *first = argv[1];
    if (strcmp(first, "--version") == 0) {
        printf("hybem %s (numerics %d, %s kernels)\n", hybem_version(), HYBEM_NUMERICS_VERSION,
               hybem_simd_name());
        return EXIT_DONE;
    }
    if (strcmp(first, "help") == 0 && argc > 2)
        return dispatch(2, (char *[]){argv[2], "--help", NULL});
    if (strcmp(first, "help") == 0 || strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0) {
        print_help(stdout);
        return EXIT_DONE;
    }
    return dispatch(argc - 1, argv + 1);
}
