#include "queue/child.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define SELF "/proc/self/exe"

enum { EXIT_NOT_STARTED = 127, STACK_BYTES = 1 << 16 };

/* By its path, the child shows as "hybem" in ps. But once a new version has replaced the file,
 * only the link leads to the code whose results belong under this daemon's keys. */
static const char *executable(char path[PATH_MAX])
{
    return realpath(SELF, path) ? path : SELF;
}

/* The libraries size their pools as they load, before the child reads its arguments. */
static bool set_pool_sizes(int threads)
{
    char text[16];
    snprintf(text, sizeof text, "%d", threads);
    return setenv("OMP_NUM_THREADS", text, 1) == 0 && setenv("OPENBLAS_NUM_THREADS", text, 1) == 0;
}

typedef struct {
    const char *program;
    const char *const *arguments;
    int output;
    pid_t parent;
} errand;

/* Runs in the daemon's memory until exec, so it makes system calls only. A fork would cost the
 * daemon a fault for each page, and posix_spawn cannot ask for a signal at the parent's death. A
 * process group of its own keeps the terminal's Ctrl-C from the child. */
static int become(void *user)
{
    const errand *task = user;
    sigset_t none;
    sigemptyset(&none);
    signal(SIGTERM, SIG_DFL);
    signal(SIGINT, SIG_DFL);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == task->parent && setpgid(0, 0) == 0 &&
        dup2(task->output, STDOUT_FILENO) >= 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execv(task->program, (char *const *)task->arguments);
    return EXIT_NOT_STARTED;
}

pid_t child_start(const char *const arguments[], const char *output, int threads)
{
    char path[PATH_MAX];
    const char *program = executable(path);
    if (!set_pool_sizes(threads))
        return -1;
    const int file = open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return -1;
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    _Alignas(64) char stack[STACK_BYTES];
    const pid_t child = clone(become, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD,
                              &(errand){program, arguments, file, getpid()});
    const int reason = errno;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(file);
    errno = reason;
    return child;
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
