#include "queue/slurm/command.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/log.h"
#include "base/stopwatch.h"
#include "base/text.h"
#include "queue/slurm/answers.h"
#include "queue/slurm/folder.h"

enum { PATIENCE_SECONDS = 60, LARGEST_OUTPUT = 64 << 20, MOST_ARGUMENTS = 24, FLAG_SIZE = 320 };

static bool on_path(const char *command)
{
    for (const char *rest = getenv("PATH"); rest && *rest; rest += strspn(rest, ":")) {
        char path[PATH_MAX];
        const int length = (int)strcspn(rest, ":");
        snprintf(path, sizeof path, "%.*s/%s", length, rest, command);
        if (access(path, X_OK) == 0)
            return true;
        rest += length;
    }
    return false;
}

bool slurm_find_commands(failure *why)
{
    static const char *const commands[] = {"sbatch", "squeue", "scancel", NULL};
    for (const char *const *name = commands; *name; name++)
        if (!on_path(*name))
            return failure_set(why, 500, "",
                               "--executor slurm needs %s on the PATH; install slurm-client.",
                               *name);
    return true;
}

static bool await_success(pid_t child, int output)
{
    const double deadline = stopwatch_seconds() + PATIENCE_SECONDS;
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (stopwatch_seconds() > deadline) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
            dprintf(output, SLURM_NO_ANSWER);
            return false;
        }
        slurm_sleep(0.01);
    }
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

static bool spawn(const char *const arguments[], int output)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    pid_t child = 0;
    const int error =
        posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error)
        dprintf(output, "cannot run %s: %s", arguments[0], strerror(error));
    return !error && await_success(child, output);
}

/* All that the command printed, to be freed; NULL if that is not known. */
static char *run(const char *const arguments[], bool *succeeded)
{
    const int output = memfd_create("slurm", MFD_CLOEXEC);
    FILE *stream = output < 0 ? NULL : fdopen(output, "r");
    *succeeded = false;
    if (!stream)
        return NULL;
    const bool success = spawn(arguments, output);
    size_t size = 0;
    char *text =
        fseek(stream, 0, SEEK_SET) == 0 ? file_read_stream(stream, LARGEST_OUTPUT, &size) : NULL;
    fclose(stream);
    while (text && size > 0 && strchr("\n.", text[size - 1]))
        text[--size] = '\0';
    *succeeded = success && text;
    return text;
}

/* The line ID or ID;CLUSTER, among warnings. */
static void find_id(char *output, char *said, size_t size)
{
    snprintf(said, size, "unknown");
    for (const char *line; (line = strsep(&output, "\n"));) {
        const size_t digits = strspn(line, "0123456789");
        if (digits > 0 && (!line[digits] || line[digits] == ';') && !strchr(line, ' '))
            snprintf(said, size, "%s", line);
    }
}

static sbatch_answer read_sbatch(char *output, bool succeeded, char *said, size_t size)
{
    if (succeeded) {
        find_id(output, said, size);
        return SBATCH_ACCEPTED;
    }
    const bool passes = slurm_complaint_passes(output);
    static const char prefix[] = "sbatch: error: ";
    said[0] = '\0';
    for (const char *line; (line = strsep(&output, "\n"));)
        text_append(said, size, "%s%s", said[0] ? "; " : "",
                    strstr(line, prefix) == line ? line + strlen(prefix) : line);
    return passes ? SBATCH_TRY_AGAIN : SBATCH_REFUSED;
}

sbatch_answer slurm_sbatch(const json_t *settings, const char *name, const char *folder,
                           const json_t *plan, bool test_only, char *said, size_t size)
{
    const double seconds = slurm_number(plan, "seconds");
    char cores[FLAG_SIZE], memory[FLAG_SIZE], minutes[FLAG_SIZE], script[PATH_MAX];
    snprintf(cores, sizeof cores, "--cpus-per-task=%.0f", slurm_number(plan, "cores"));
    snprintf(memory, sizeof memory, "--mem=%.0fM", ceil(slurm_number(plan, "memory") / (1 << 20)));
    snprintf(minutes, sizeof minutes, "--time=%.0f", batch_minutes(seconds));
    const char *arguments[MOST_ARGUMENTS] = {
        "sbatch",    "--parsable",         "--no-requeue", "--nodes=1", "--ntasks=1",
        "--chdir=/", "--output=/dev/null", "--job-name",   name,        cores,
        memory};
    int count = 0;
    while (arguments[count])
        count++;
    if (seconds > 0)
        arguments[count++] = minutes;
    if (test_only)
        arguments[count++] = "--test-only";
    static const char *const optional[] = {"--partition", "--account"};
    for (size_t k = 0; k < sizeof optional / sizeof *optional; k++) {
        const char *value = slurm_text(settings, optional[k] + 2);
        if (value[0]) {
            arguments[count++] = optional[k];
            arguments[count++] = value;
        }
    }
    arguments[count++] = slurm_path(script, folder, BATCH_SCRIPT);
    arguments[count] = folder;
    bool succeeded = false;
    char *output = run(arguments, &succeeded);
    snprintf(said, size, SLURM_NO_ANSWER);
    const sbatch_answer answer =
        output ? read_sbatch(output, succeeded, said, size) : SBATCH_TRY_AGAIN;
    free(output);
    return answer;
}

/* Of two jobs with one name, the one that is not over counts. */
static void read_job(json_t *jobs, char *line)
{
    const char *name = strsep(&line, "|");
    const char *id = strsep(&line, "|");
    const char *state = strsep(&line, "|");
    if (!line || json_is_false(json_object_get(json_object_get(jobs, name), "over")))
        return;
    json_object_set_new(jobs, name,
                        json_pack("{so so so sb}", "id", text_to_json(id), "state",
                                  text_to_json(state), "reason", text_to_json(line), "over",
                                  slurm_is_over(state)));
}

/* NULL for the default cluster, so that it can end a list of arguments. */
static const char *cluster_flag(char flag[FLAG_SIZE], const char *cluster)
{
    snprintf(flag, FLAG_SIZE, "--clusters=%s", cluster);
    return cluster[0] ? flag : NULL;
}

json_t *slurm_squeue(const char *cluster)
{
    char flag[FLAG_SIZE];
    const char *const arguments[] = {"squeue",
                                     "--me",
                                     "--all",
                                     "--states=all",
                                     "--noheader",
                                     "--format=%j|%i|%T|%r",
                                     cluster_flag(flag, cluster),
                                     NULL};
    bool succeeded = false;
    char *output = run(arguments, &succeeded);
    json_t *jobs = succeeded ? json_object() : NULL;
    if (!jobs)
        log_line("slurm squeue failed: %s", output ? output : strerror(errno));
    for (char *rest = output; jobs && rest;)
        read_job(jobs, strsep(&rest, "\n"));
    free(output);
    return jobs;
}

void slurm_scancel(const char *cluster, const char *name)
{
    char flag[FLAG_SIZE];
    const char *const arguments[] = {"scancel", "--name", name, cluster_flag(flag, cluster), NULL};
    bool succeeded = false;
    char *output = run(arguments, &succeeded);
    if (!succeeded)
        log_line("slurm scancel failed: %s", output ? output : strerror(errno));
    free(output);
}
