#include "nurbs/patch.h"

#include <string.h>

#include "base/fail.h"
#include "base/memory.h"

int hybem_basis_spans(const hybem_basis *basis)
{
    int spans = 0;
    for (int s = basis->degree; s < basis->count; s++)
        spans += !hybem_span_empty(basis, s);
    return spans;
}

double hybem_basis_greville(const hybem_basis *basis, int index)
{
    const double *knots = basis->knots + index + 1;
    double sum = 0;
    for (int k = 1; k < basis->degree; k++)
        sum += knots[k] - knots[0];
    return knots[0] + sum / basis->degree;
}

void hybem_basis_blossom(const hybem_basis *basis, int span, const double *arguments,
                         double *shares)
{
    const double *knots = basis->knots;
    shares[0] = 1;
    for (int level = 1; level <= basis->degree; level++) {
        const double t = arguments[level - 1];
        double carried = 0;
        for (int i = 0; i < level; i++) {
            const double left = knots[span + 1 - level + i], right = knots[span + 1 + i];
            const double share = shares[i];
            shares[i] = carried + share * ((right - t) / (right - left));
            carried = share * ((t - left) / (right - left));
        }
        shares[level] = carried;
    }
}

void hybem_basis_extract(const hybem_basis *basis, int span, double shares[][HYBEM_SIDE])
{
    double arguments[HYBEM_SIDE] = {0};
    for (int k = 0; k <= basis->degree; k++) {
        for (int i = 0; i < basis->degree; i++)
            arguments[i] = basis->knots[span + (i < k)];
        hybem_basis_blossom(basis, span, arguments, shares[k]);
    }
}

size_t hybem_patch_points(const hybem_patch *patch)
{
    return (size_t)patch->basis[0].count * (size_t)patch->basis[1].count;
}

static size_t knot_count(const hybem_basis *basis)
{
    return (size_t)basis->count + (size_t)basis->degree + 1;
}

hybem_status hybem_patch_init(hybem_patch *patch, const int degree[2], const int count[2],
                              hybem_error *err)
{
    *patch = (hybem_patch){.basis = {{degree[0], count[0], NULL}, {degree[1], count[1], NULL}}};
    /* A mesh has a patch for each face, so the knots follow the net in one block. */
    const size_t points = hybem_patch_points(patch);
    patch->net = hybem_allocate(
        4 * points + knot_count(&patch->basis[0]) + knot_count(&patch->basis[1]), sizeof(double));
    if (!patch->net)
        return HYBEM_NO_MEMORY(err);
    double *knots = (double *)(patch->net + points);
    for (int d = 0; d < 2; d++) {
        patch->basis[d].knots = knots;
        for (int k = 0; k <= count[d] + degree[d]; k++)
            *knots++ = clamp((double)(k - degree[d]) / (count[d] - degree[d]), 0, 1);
    }
    return HYBEM_OK;
}

static hybem_status init_on(hybem_patch *patch, const hybem_basis basis[2], hybem_error *err)
{
    HYBEM_TRY(hybem_patch_init(patch, (int[]){basis[0].degree, basis[1].degree},
                               (int[]){basis[0].count, basis[1].count}, err));
    for (int d = 0; d < 2; d++)
        memcpy(patch->basis[d].knots, basis[d].knots, knot_count(&basis[d]) * sizeof(double));
    return HYBEM_OK;
}

hybem_status hybem_patch_copy(hybem_patch *copy, const hybem_patch *patch, hybem_error *err)
{
    HYBEM_TRY(init_on(copy, patch->basis, err));
    memcpy(copy->net, patch->net, hybem_patch_points(patch) * sizeof *patch->net);
    return HYBEM_OK;
}

void hybem_patch_free(hybem_patch *patch)
{
    free(patch->net);
    *patch = (hybem_patch){0};
}

/* Any piece under a new B-spline gives the same blossom; the longest extrapolates least. *first
 * is where the search starts, and moves on as the supports do. */
static int longest_span(const hybem_basis *basis, double from, double to, int *first)
{
    const double *knots = basis->knots;
    while (*first + 1 < basis->count && knots[*first + 1] <= from)
        ++*first;
    int best = *first;
    for (int s = best + 1; s < basis->count && knots[s] < to; s++)
        if (knots[s + 1] - knots[s] > knots[best + 1] - knots[best])
            best = s;
    return best;
}

/* A blossom of one degree more is the mean of those that leave out one argument each. */
static void raised_blossom(const hybem_basis *basis, int span, const double *arguments,
                           double *shares)
{
    const int p = basis->degree;
    double fewer[HYBEM_SIDE], part[HYBEM_SIDE];
    memset(shares, 0, (size_t)(p + 1) * sizeof *shares);
    for (int skip = 0; skip <= p; skip++) {
        for (int i = 0; i < p; i++)
            fewer[i] = arguments[i + (i >= skip)];
        hybem_basis_blossom(basis, span, fewer, part);
        for (int i = 0; i <= p; i++)
            shares[i] += part[i] / (p + 1);
    }
}

/* The same surface on another basis in direction d, of the same degree or one more. */
static hybem_status rebase(hybem_patch *out, const hybem_patch *patch, int d,
                           const hybem_basis *fresh, hybem_error *err)
{
    hybem_basis bases[2] = {patch->basis[0], patch->basis[1]};
    bases[d] = *fresh;
    HYBEM_TRY(init_on(out, bases, err));
    const hybem_basis *old = &patch->basis[d];
    const size_t old_step[2] = {1, (size_t)patch->basis[0].count};
    const size_t new_step[2] = {1, (size_t)bases[0].count};
    for (int i = 0, first = old->degree; i < fresh->count; i++) {
        const double *support = fresh->knots + i;
        const int span = longest_span(old, support[0], support[fresh->degree + 1], &first);
        double shares[HYBEM_SIDE];
        (fresh->degree > old->degree ? raised_blossom : hybem_basis_blossom)(old, span, support + 1,
                                                                             shares);
        for (int j = 0; j < bases[1 - d].count; j++) {
            double *to = out->net[i * new_step[d] + j * new_step[1 - d]].at;
            for (int k = 0; k <= old->degree; k++) {
                const size_t from = (span - old->degree + k) * old_step[d] + j * old_step[1 - d];
                for (int c = 0; c < 4; c++)
                    to[c] += shares[k] * patch->net[from].at[c];
            }
        }
    }
    return HYBEM_OK;
}

/* Takes the basis, of which `knots` knots are filled in. */
static hybem_status replace(hybem_patch *patch, int d, hybem_basis fresh, int knots,
                            hybem_error *err)
{
    fresh.count = knots - fresh.degree - 1;
    hybem_patch out = {0};
    const hybem_status status = rebase(&out, patch, d, &fresh, err);
    free(fresh.knots);
    if (status != HYBEM_OK) {
        hybem_patch_free(&out);
        return status;
    }
    hybem_patch_free(patch);
    memcpy(patch, &out, sizeof out);
    return status;
}

hybem_status hybem_patch_divide(hybem_patch *patch, int direction, int parts, hybem_error *err)
{
    if (parts == 1)
        return HYBEM_OK;
    const hybem_basis *old = &patch->basis[direction];
    hybem_basis fresh = {.degree = old->degree};
    if (!HYBEM_NEW(fresh.knots, knot_count(old) + (size_t)hybem_basis_spans(old) * (parts - 1)))
        return HYBEM_NO_MEMORY(err);
    int filled = 0;
    for (int s = 0; s <= old->count + old->degree; s++) {
        const double *ends = old->knots + s;
        fresh.knots[filled++] = ends[0];
        if (s >= old->degree && s < old->count && !hybem_span_empty(old, s))
            for (int k = 1; k < parts; k++)
                fresh.knots[filled++] = ends[0] + (ends[1] - ends[0]) * k / parts;
    }
    return replace(patch, direction, fresh, filled, err);
}

hybem_status hybem_patch_elevate(hybem_patch *patch, int direction, int degree, hybem_error *err)
{
    for (const hybem_basis *old = &patch->basis[direction]; old->degree < degree;) {
        hybem_basis fresh = {.degree = old->degree + 1};
        const size_t count = knot_count(old);
        if (!HYBEM_NEW(fresh.knots, 2 * count))
            return HYBEM_NO_MEMORY(err);
        int filled = 0;
        for (size_t s = 0; s < count; s++) {
            fresh.knots[filled++] = old->knots[s];
            if (s + 1 == count || old->knots[s + 1] > old->knots[s])
                fresh.knots[filled++] = old->knots[s];
        }
        HYBEM_TRY(replace(patch, direction, fresh, filled, err));
    }
    return HYBEM_OK;
}

hybem_status hybem_patch_cut(hybem_patch *part, const hybem_patch *patch, int direction,
                             double from, double to, hybem_error *err)
{
    const hybem_basis *old = &patch->basis[direction];
    hybem_basis fresh = {.degree = old->degree};
    if (!HYBEM_NEW(fresh.knots, knot_count(old) + 2 * (size_t)old->degree + 2))
        return HYBEM_NO_MEMORY(err);
    int filled = 0;
    while (filled <= old->degree)
        fresh.knots[filled++] = from;
    for (int s = old->degree; s < old->count && old->knots[s] < to; s++)
        if (old->knots[s] > from)
            fresh.knots[filled++] = old->knots[s];
    fresh.count = filled;
    for (int k = 0; k <= old->degree; k++)
        fresh.knots[filled++] = to;
    const hybem_status status = rebase(part, patch, direction, &fresh, err);
    free(fresh.knots);
    return status;
}

void hybem_patch_flip(hybem_patch *patch)
{
    const hybem_basis *basis = &patch->basis[0];
    double *knots = basis->knots;
    for (int low = 0, high = basis->count + basis->degree; low <= high; low++, high--) {
        const double kept = knots[low];
        knots[low] = -knots[high];
        knots[high] = -kept;
    }
    for (int j = 0; j < patch->basis[1].count; j++) {
        hybem_weighted *row = patch->net + (size_t)j * basis->count;
        for (int low = 0, high = basis->count - 1; low < high; low++, high--) {
            const hybem_weighted kept = row[low];
            row[low] = row[high];
            row[high] = kept;
        }
    }
}
