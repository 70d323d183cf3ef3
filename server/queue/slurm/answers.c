#include "queue/slurm/answers.h"

#include <string.h>

static bool contains_any(const char *text, const char *const parts[])
{
    for (; *parts; parts++)
        if (strstr(text, *parts))
            return true;
    return false;
}

slurm_outlook slurm_outlook_of(const char *reason)
{
    /* Limits on what one job may ask for, unlike those on a user's or an account's total. Where a
     * partition forbids a QOS, an account or a group, squeue prints a sentence. */
    static const char *const lasting[] = {"PartitionTimeLimit",
                                          "PartitionNodeLimit",
                                          "PartitionConfig",
                                          "BadConstraints",
                                          "PerJob",
                                          "PerNode",
                                          "QOSMin",
                                          "MaxMemPerLimit",
                                          "NotAllowed",
                                          "use this partition",
                                          "ReservationDeleted",
                                          "ReservationInvalid",
                                          NULL};
    /* Without slurmdbd, the main scheduler of 23.11 gives InvalidAccount to sound jobs, which the
     * backfill scheduler then starts. */
    static const char *const doubtful[] = {"InvalidAccount", "InvalidQOS", NULL};
    return contains_any(reason, lasting)    ? OUTLOOK_NEVER_STARTS
           : contains_any(reason, doubtful) ? OUTLOOK_IN_DOUBT
                                            : OUTLOOK_WAITS;
}

bool slurm_is_over(const char *state)
{
    static const char *const endings[] = {"COMPLETED", "FAILED",    "CANCELLED", "TIMEOUT",
                                          "NODE_FAIL", "BOOT_FAIL", "PREEMPTED", "OUT_OF_MEMORY",
                                          "DEADLINE",  NULL};
    return contains_any(state, endings);
}

bool slurm_complaint_passes(const char *complaint)
{
    static const char *const of_controller[] = {SLURM_NO_ANSWER,
                                                "Unable to contact",
                                                "timed out",
                                                "Zero Bytes",
                                                "standby",
                                                "Connection re",
                                                "Communication connection failure",
                                                "shutting down",
                                                "connect to database",
                                                "talking to the database",
                                                "No clusters can be reached",
                                                NULL};
    /* SubmitJob is in all five limits on the count of submitted jobs. */
    static const char *const of_load[] = {"SubmitJob",   "MaxJobCount", "queue full",
                                          "temporarily", "Rate limit",  "submissions disabled",
                                          NULL};
    return contains_any(complaint, of_controller) || contains_any(complaint, of_load);
}

bool slurm_complaint_is_of_account(const char *complaint)
{
    return contains_any(complaint, (const char *[]){"Invalid account", "Invalid qos", NULL});
}
