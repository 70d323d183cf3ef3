/* Places on a rim are pseudo-angles from 0 to 4: the way round the square |x| + |y| = 1. They are
 * ordered as angles are, and cost one division. */
#include "bodies/spheres/arcs.h"

#include <string.h>

/* The square root of the precision of doubles. Rims that are closer than this are one, since their
 * crossings would be rounding. */
static const double same_rim = 1e-8;

static double pseudo_angle(double x, double y)
{
    return 2 - copysign(1 + x / (fabs(x) + fabs(y)), y);
}

static vec3 direction_at(const hybem_rim *rim, double place)
{
    const double x = fabs(2 - place) - 1, y = copysign(1 - fabs(x), 2 - place);
    return v3_unit(v3_step(v3_scale(x, rim->frame[0]), y, rim->frame[1]));
}

/* Takes an interval out of the sorted spans, and gives their new number. */
static int bury(struct hybem_span *spans, int count, double from, double to)
{
    int kept = 0;
    for (int k = 0; k < count; k++) {
        struct hybem_span span = spans[k];
        if (span.from < from && to < span.to) {
            memmove(spans + k + 1, spans + k, (size_t)(count - k) * sizeof *spans);
            spans[k].to = from;
            spans[k + 1].from = to;
            return count + 1;
        }
        if (from <= span.from)
            span.from = max2(span.from, to);
        else
            span.to = min2(span.to, from);
        spans[kept] = span;
        kept += span.from < span.to;
    }
    return kept;
}

/* Another cap buries the points (cos t, sin t) of the rim at which a cos t + b sin t > c. */
static int bury_by_cap(struct hybem_span *spans, int count, double a, double b, double c)
{
    const double square = a * a + b * b - c * c;
    if (square <= 0)
        return c > 0 ? count : 0;
    const double root = sqrt(square);
    const double from = pseudo_angle(a * c + b * root, b * c - a * root);
    const double to = pseudo_angle(a * c - b * root, b * c + a * root);
    /* Rounding may swap the ends of an interval that is nearly nothing, or nearly everything. */
    const double length = to - from + (to < from ? 4 : 0);
    if (c > 0 ? length > 3 : length < 1)
        return c > 0 ? count : 0;
    return from <= to ? bury(spans, count, from, to)
                      : bury(spans, bury(spans, count, from, 4), 0, to);
}

int hybem_rim_expose(hybem_rim *rim, const hybem_cap *caps, int count, int which)
{
    const vec3 axis = caps[which].axis;
    const double height = caps[which].height, radius = sqrt(1 - height * height);
    rim->frame[0] = v3_unit(v3_cross(axis, fabs(axis.x) < 0.5 ? v3(1, 0, 0) : v3(0, 1, 0)));
    rim->frame[1] = v3_cross(axis, rim->frame[0]);
    rim->spans[0] = (struct hybem_span){0, 4};
    int spans = 1;
    for (int k = 0; k < count && spans > 0; k++) {
        const double along = v3_dot(caps[k].axis, axis), c = caps[k].height - height * along;
        const double a = radius * v3_dot(caps[k].axis, rim->frame[0]);
        const double b = radius * v3_dot(caps[k].axis, rim->frame[1]);
        if (a * a + b * b + c * c > same_rim * same_rim)
            spans = bury_by_cap(rim->spans, spans, a, b, c);
        else if (along < 0 || k < which) /* the caps cover the sphere, or the first one counts */
            spans = 0;
    }
    return spans;
}

hybem_arc hybem_rim_arc(const hybem_rim *rim, int index)
{
    const struct hybem_span span = rim->spans[index];
    hybem_arc arc = {direction_at(rim, span.from), direction_at(rim, span.to), 0};
    const vec3 axis = v3_cross(rim->frame[0], rim->frame[1]);
    const double angle = atan2(v3_dot(axis, v3_cross(arc.from, arc.to)), v3_dot(arc.from, arc.to));
    /* The pseudo-angle is close enough to tell the number of turns. */
    const double turns = round((span.to - span.from) / 4 - angle / (2 * HYBEM_PI));
    arc.angle = angle + 2 * HYBEM_PI * turns;
    return arc;
}
