/* Other processes of this same executable. Each is killed by the kernel when the daemon dies. */
#ifndef SERVER_QUEUE_CHILD_H
#define SERVER_QUEUE_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Starts `hybem ARGUMENTS...` with its stdout in the file `output`, and thread pools of the given
 * size. arguments[0] is the program's name. Returns -1 and sets errno on failure. */
pid_t child_start(const char *const arguments[], const char *output, int threads);

/* Descriptors above 3 that become the child's 0, 1 and 3; -1 for none. */
typedef struct {
    int input, output, third;
} child_files;

pid_t child_start_with(const char *const arguments[], child_files files, int threads);
/* Limits its heap. */
void child_cap_memory(pid_t child, double bytes);
/* Never blocks. Once true, the process is gone and `how` reads like "exited with status 1". */
bool child_ended(pid_t child, char *how, size_t size);
/* Kills it and waits until it is gone. */
void child_discard(pid_t child);

#endif
