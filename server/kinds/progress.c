#include "kinds/progress.h"

static bool report_share(void *user, const char *stage, double fraction)
{
    const job_share *share = user;
    return share->whole->progress(share->whole->user, stage,
                                  share->from + fraction * (share->to - share->from));
}

hybem_context job_share_context(job_share *share)
{
    hybem_context context = share->whole ? *share->whole : (hybem_context){0};
    if (context.progress) {
        context.progress = report_share;
        context.user = share;
    }
    return context;
}

void job_share_rest(job_share *share)
{
    share->from = share->to;
    share->to = 1;
}
