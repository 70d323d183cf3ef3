#include <stdio.h>

#include "cli/cli.h"
#include "jobs/worker.h"

static const char help[] =
    "Usage: hybem worker FOLDER [--threads N] [--memory BYTES]\n"
    "\n"
    "Runs the job in a folder that hybem serve has prepared, and leaves outcome.json\n"
    "there. The service starts this itself; to run a request by hand, use hybem run.\n"
    "\n"
    "  --threads N      threads to compute on (default: all cores)\n"
    "  --memory BYTES   refuse work that needs more (default: the machine's memory)\n";

int worker_main(int argc, char **argv)
{
    double threads = 0;
    double memory = 0;
    const cli_flag flags[] = {
        cli_threads_flag(&threads), {.name = "memory", .count = &memory, .max = 1e19}, {0}};
    int status = EXIT_DONE;
    const char *folder = cli_parse(&(cli_command){help, "job folder", flags}, argc, argv, &status);
    if (!folder)
        return status;
    cli_prepare_to_compute(threads);
    failure why;
    if (worker_run(folder, memory, &why))
        return EXIT_DONE;
    fprintf(stderr, "hybem worker: %s\n", why.detail);
    return EXIT_FAILED;
}
