#include "schemes/hybrid/unfold.h"

typedef struct {
    int found;
    bool agree;
    double at[2];
} votes;

static void vote(votes *tally, const double at[2])
{
    tally->agree &=
        tally->found++ == 0 || fabs(at[0] - tally->at[0]) + fabs(at[1] - tally->at[1]) < 1e-9;
    tally->at[0] = at[0] + 0.0;
    tally->at[1] = at[1] + 0.0;
}

/* Carries a point over each side that `from` shares with `to`. */
static void cross(const hybem_element *from, const double at[2], const hybem_element *to,
                  votes *tally)
{
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < 4; b++) {
            if (from->collapsed >> a & 1 || from->vertex[a] != to->vertex[(b + 1) % 4] ||
                from->vertex[(a + 1) % 4] != to->vertex[b])
                continue;
            const int axis = hybem_side_axis(a);
            const double depth = 1 - hybem_side_level(a) * at[axis];
            double beyond[2];
            hybem_side_point(b, a < 2 ? -at[1 - axis] : at[1 - axis], beyond);
            beyond[hybem_side_axis(b)] *= 1 + depth;
            vote(tally, beyond);
        }
}

static bool share_pole(const hybem_element *a, const hybem_element *b)
{
    return (a->collapsed & hybem_shared_corners(a, b)) ||
           (b->collapsed & hybem_shared_corners(b, a));
}

bool hybem_unfold(const hybem_mesh *mesh, const hybem_target *target, const hybem_ints *ring,
                  int element, double at[2])
{
    const hybem_element *to = &mesh->elements[element];
    const hybem_host *end = target->hosts + target->host_count;
    votes tally = {.agree = true};
    for (const hybem_host *host = target->hosts; host < end; host++) {
        if (share_pole(&mesh->elements[host->element], to))
            return false;
        cross(&mesh->elements[host->element], host->at, to, &tally);
    }
    /* An element that only shares a vertex is reached through one that shares a side. */
    const bool direct = tally.found > 0;
    for (const hybem_host *host = target->hosts; !direct && host < end; host++)
        for (int k = 0; k < ring->count && hybem_shared_corners(&mesh->elements[host->element], to);
             k++) {
            const hybem_element *between = &mesh->elements[ring->items[k]];
            votes halfway = {.agree = true};
            cross(&mesh->elements[host->element], host->at, between, &halfway);
            if (halfway.found && halfway.agree)
                cross(between, halfway.at, to, &tally);
        }
    at[0] = tally.at[0];
    at[1] = tally.at[1];
    return tally.found && tally.agree && max2(fabs(at[0]), fabs(at[1])) > 1 + 1e-9;
}
