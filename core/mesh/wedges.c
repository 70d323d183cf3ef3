#include "mesh/wedges.h"

/* Set by the precision of doubles: a tangent this short against the element has no direction, and
 * two tangents with 1 + cos(angle) below `opposite` span no plane. Steps in the master element of
 * `chord` and `nudge` then give them one. */
static const double zero_tangent = 1e-9, opposite = 1e-10, chord = 1e-4, nudge = 1e-6;
/* Of the coarsest polygon that stands for a round cone; see add_fan. */
enum { FAN_SIDES = 50 };

typedef struct {
    hybem_cone cone;
    vec3 inward; /* zero in the first pass, which finds it */
} tally;

static void add_wedge(tally *sum, double share, vec3 p, vec3 q)
{
    const vec3 span = v3_cross(p, q), normal = v3_unit(span);
    const vec3 pull = v3_cross(normal, v3_sub(p, q));
    sum->cone.normal =
        v3_step(sum->cone.normal, share * atan2(v3_norm(span), v3_dot(p, q)), normal);
    for (int i = 0; i < 3; i++)
        sum->cone.moment.row[i] = v3_step(sum->cone.moment.row[i], share * normal.at[i], pull);
    /* The signed spherical triangle (inward, q, p), by Van Oosterom and Strackee's formula. */
    const vec3 m = sum->inward;
    sum->cone.solid_angle +=
        share * 2 * atan2(-v3_dot(m, span), 1 + v3_dot(p, q) + v3_dot(m, v3_add(p, q)));
}

/* The unit tangent that leaves a point along (du, dv). Where the derivative vanishes or the
 * directions cancel, a short chord stands in for it. */
static vec3 leaving(const hybem_element *element, const double at[2], double du, double dv)
{
    const hybem_frame frame = hybem_element_frame(element, at);
    const vec3 tangent = v3_step(v3_scale(du, frame.tangent[0]), dv, frame.tangent[1]);
    if (v3_norm(tangent) > zero_tangent * element->radius)
        return v3_unit(tangent);
    const double beside[2] = {at[0] + chord * du, at[1] + chord * dv};
    return v3_unit(
        v3_sub(hybem_element_offset(element, beside), hybem_element_offset(element, at)));
}

/* A pole may be the tip of a round cone: three polygons, extrapolated, give it to O(sides^-6). */
static void add_fan(tally *sum, const hybem_element *element, int side)
{
    const int axis = hybem_side_axis(side);
    const double away = -hybem_side_level(side);
    static const double shares[] = {1.0 / 45, -20.0 / 45, 64.0 / 45};
    for (int turn = 0; turn < 3; turn++) {
        const int sides = FAN_SIDES << turn;
        vec3 before = v3(0, 0, 0);
        for (int k = 0; k <= sides; k++) {
            double at[2];
            hybem_side_point(side, 1 - 2.0 * k / sides, at);
            const vec3 now = leaving(element, at, axis ? 0 : away, axis ? away : 0);
            if (k > 0)
                add_wedge(sum, shares[turn], before, now);
            before = now;
        }
    }
}

/* Each quadrant is halved along its diagonal, so that a corner of 180 degrees has a normal. */
static void add_quadrants(tally *sum, const hybem_element *element, const double at[2])
{
    static const double turns[5][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 0}};
    for (int k = 0; k < 4; k++) {
        const double *from = turns[k], *to = turns[k + 1];
        const double du = from[0] + to[0], dv = from[1] + to[1];
        if (at[0] == du || at[1] == dv)
            continue;
        const vec3 p = leaving(element, at, from[0], from[1]);
        const vec3 q = leaving(element, at, to[0], to[1]);
        vec3 middle = v3_unit(v3_add(p, q));
        if (v3_dot(p, q) < -1 + opposite) {
            const double inside[2] = {at[0] + nudge * du, at[1] + nudge * dv};
            const hybem_frame frame = hybem_element_frame(element, inside);
            middle = v3_unit(v3_cross(hybem_frame_area(&frame), p));
        }
        add_wedge(sum, 1, p, middle);
        add_wedge(sum, 1, middle, q);
    }
}

static hybem_cone sweep(const hybem_mesh *mesh, const hybem_target *target, vec3 inward)
{
    tally sum = {.inward = inward};
    for (const hybem_host *host = target->hosts; host < target->hosts + target->host_count;
         host++) {
        const hybem_element *element = &mesh->elements[host->element];
        const int pole = hybem_element_pole(element, host->at);
        if (pole >= 0)
            add_fan(&sum, element, pole);
        else
            add_quadrants(&sum, element, host->at);
    }
    sum.cone.normal = v3_unit(sum.cone.normal);
    return sum.cone;
}

hybem_cone hybem_cone_at(const hybem_mesh *mesh, const hybem_target *target)
{
    const hybem_host *host = target->hosts;
    if (fabs(host->at[0]) < 1 && fabs(host->at[1]) < 1) {
        const hybem_frame frame = hybem_element_frame(&mesh->elements[host->element], host->at);
        return (hybem_cone){.normal = v3_unit(hybem_frame_area(&frame)),
                            .solid_angle = 2 * HYBEM_PI};
    }
    const vec3 normal = sweep(mesh, target, v3(0, 0, 0)).normal;
    hybem_cone cone = sweep(mesh, target, v3_scale(-1, normal));
    cone.solid_angle -= 4 * HYBEM_PI * floor(cone.solid_angle / (4 * HYBEM_PI));
    return cone;
}
