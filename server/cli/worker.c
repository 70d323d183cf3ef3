#include <stdio.h>

#include "base/command.h"
#include "cli/commands.h"
#include "worker/worker.h"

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
    const command_flag flags[] = {
        command_threads_flag(&threads), {.name = "memory", .count = &memory, .max = 1e19}, {0}};
    int status = EXIT_DONE;
    const char *folder =
        command_parse(&(command_syntax){help, "job folder", flags}, argc, argv, &status);
    if (!folder)
        return status;
    command_prepare_to_compute(threads);
    failure why;
    if (worker_run(folder, memory, &why))
        return EXIT_DONE;
    fprintf(stderr, "hybem worker: %s\n", why.detail);
    return EXIT_FAILED;
}
