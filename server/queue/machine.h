/* What this process may use of the machine: its affinity mask, and the limits of its cgroup (v1 or
 * v2) and of those above it. */
#ifndef SERVER_QUEUE_MACHINE_H
#define SERVER_QUEUE_MACHINE_H

int machine_cores(void);
/* In bytes. */
double machine_memory(void);

#endif
