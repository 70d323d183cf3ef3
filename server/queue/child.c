#include "queue/child.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define SELF "/proc/self/exe"

enum { EXIT_NOT_STARTED = 127, STACK_BYTES = 1 << 16 };

/* Started by its path, the child shows as "hybem" in ps. If a new version has replaced that file,
 * /proc/self/exe is used instead, since results must come from the same code as the cache keys. */
static const char *executable(char path[PATH_MAX])
{
    return realpath(SELF, path) ? path : SELF;
}

enum { POOL_VARIABLES = 2, SETTING_SIZE = 48 };

/* The libraries size their pools as they load, before the child reads its arguments. The result is
 * to be freed, and points into `settings`. */
static char **environment_for(int threads, char settings[POOL_VARIABLES][SETTING_SIZE])
{
    static const char *const names[POOL_VARIABLES] = {"OMP_NUM_THREADS=", "OPENBLAS_NUM_THREADS="};
    size_t count = 0;
    while (environ[count])
        count++;
    char **variables = (char **)calloc(count + POOL_VARIABLES + 1, sizeof *variables);
    if (!variables)
        return NULL;
    for (int k = 0; k < POOL_VARIABLES; k++) {
        snprintf(settings[k], SETTING_SIZE, "%s%d", names[k], threads);
        variables[k] = settings[k];
    }
    char **end = variables + POOL_VARIABLES;
    for (size_t k = 0; k < count; k++)
        if (strncmp(environ[k], names[0], strlen(names[0])) != 0 &&
            strncmp(environ[k], names[1], strlen(names[1])) != 0)
            *end++ = environ[k];
    return variables;
}

typedef struct {
    const char *program;
    const char *const *arguments;
    char **environment;
    child_files files;
    pid_t parent;
} exec_request;

static bool pass_on(int file, int number)
{
    return file < 0 || dup2(file, number) >= 0;
}

/* Runs in the daemon's memory until exec, so it makes system calls only. A fork would cost the
 * daemon a fault for each page, and posix_spawn cannot ask for a signal at the parent's death. A
 * process group of its own keeps the terminal's Ctrl-C from the child. It never returns, so
 * AddressSanitizer's marks for its frame would stay on the daemon's stack. */
__attribute__((no_sanitize_address)) static int exec_child(void *user)
{
    const exec_request *task = user;
    sigset_t none;
    sigemptyset(&none);
    signal(SIGTERM, SIG_DFL);
    signal(SIGINT, SIG_DFL);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == task->parent && setpgid(0, 0) == 0 &&
        pass_on(task->files.input, STDIN_FILENO) && pass_on(task->files.output, STDOUT_FILENO) &&
        pass_on(task->files.third, STDERR_FILENO + 1) && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execve(task->program, (char *const *)task->arguments, task->environment);
    return EXIT_NOT_STARTED;
}

pid_t child_start_with(const char *const arguments[], child_files files, int threads)
{
    char path[PATH_MAX];
    const char *program = executable(path);
    char settings[POOL_VARIABLES][SETTING_SIZE];
    char **environment = environment_for(threads, settings);
    if (!environment)
        return -1;
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    _Alignas(64) char stack[STACK_BYTES];
    const pid_t child = clone(exec_child, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD,
                              &(exec_request){program, arguments, environment, files, getpid()});
    const int reason = errno;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    free((void *)environment);
    errno = reason;
    return child;
}

pid_t child_start(const char *const arguments[], const char *output, int threads)
{
    const int file = open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return -1;
    const pid_t child = child_start_with(arguments, (child_files){-1, file, -1}, threads);
    const int reason = errno;
    close(file);
    errno = reason;
    return child;
}

/* AddressSanitizer maps terabytes that it never touches, so it can have no cap. */
void child_cap_memory(pid_t child, double bytes)
{
    const struct rlimit cap = {.rlim_cur = (rlim_t)bytes, .rlim_max = (rlim_t)bytes};
    if (!dlsym(RTLD_DEFAULT, "__asan_init"))
        prlimit(child, RLIMIT_DATA, &cap, NULL);
}

bool child_ended(pid_t child, char *how, size_t size)
{
    int status = 0;
    if (waitpid(child, &status, WNOHANG) == 0)
        return false;
    if (WIFSIGNALED(status))
        snprintf(how, size, "was killed by signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    else
        snprintf(how, size, "exited with status %d", WEXITSTATUS(status));
    return true;
}

void child_discard(pid_t child)
{
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}
