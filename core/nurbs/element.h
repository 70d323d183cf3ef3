/* The one element type: a rational polynomial map of [-1, 1]^2, made from a Bezier net.
 *
 *        3 ---- side 2 ---- 2        eta
 *        |                  |         ^
 *     side 3             side 1       |
 *        |                  |         +--> xi
 *        0 ---- side 0 ---- 1
 *
 * Side k runs from corner k to corner k + 1, anticlockwise as seen from where the normal points. */
#ifndef HYBEM_NURBS_ELEMENT_H
#define HYBEM_NURBS_ELEMENT_H

#include "base/tree.h"
#include "nurbs/patch.h"

typedef struct {
    int degree[2];
    /* (W (x - anchor), W) = sum of power[j * (degree[0] + 1) + i] xi^i eta^j. Measured from a point
     * of the element, so that rounding errors scale with the element and not with the body. */
    hybem_weighted *power;
    vec3 anchor;   /* the image of (0, 0) */
    double radius; /* of a ball about the anchor that holds the element */
    hybem_box box;
    bool rational;
    bool flat;
    unsigned char collapsed; /* bit k: side k is a single point, a pole */
    unsigned char graded;    /* bit k: the slope across side k is zero; see creases.h */
    int patch, component, label, body;
    int vertex[4];
} hybem_element;

/* A point of an element with its tangents. */
typedef struct {
    vec3 x;
    vec3 tangent[2];
    double weight; /* W */
} hybem_frame;

static inline vec3 hybem_frame_area(const hybem_frame *frame)
{
    return v3_cross(frame->tangent[0], frame->tangent[1]);
}

/* The coordinate that is constant on a side, and its value there. */
static inline int hybem_side_axis(int side)
{
    return 1 - side % 2;
}

static inline double hybem_side_level(int side)
{
    return side == 1 || side == 2 ? 1 : -1;
}

/* Bit 0 for the low end of a direction, and bit 1 for the high one, from bits by side. */
static inline int hybem_ends_of(unsigned sides, int d)
{
    return (int)((sides >> (d ? 0 : 3) & 1) | (sides >> (d ? 2 : 1) & 1) << 1);
}

static inline int hybem_collapsed_ends(const hybem_element *element, int d)
{
    return hybem_ends_of(element->collapsed, d);
}

/* s runs from -1 to 1, anticlockwise. */
static inline void hybem_side_point(int side, double s, double at[2])
{
    at[hybem_side_axis(side)] = hybem_side_level(side);
    at[1 - hybem_side_axis(side)] = side < 2 ? s : -s;
}

/* Bit k is set if corner k of `a` is a vertex of `b` too. */
static inline int hybem_shared_corners(const hybem_element *a, const hybem_element *b)
{
    int corners = 0;
    for (int i = 0; i < 4; i++)
        for (int k = 0; k < 4; k++)
            corners |= (a->vertex[i] == b->vertex[k]) << i;
    return corners;
}

/* `power` is storage for as many coefficients as the net has points. Sides shorter than
 * `tolerance` count as collapsed. */
void hybem_element_init(hybem_element *element, const int degree[2], const hybem_weighted *bezier,
                        hybem_weighted *power, double tolerance);
/* x - anchor. */
vec3 hybem_element_offset(const hybem_element *element, const double at[2]);
vec3 hybem_element_point(const hybem_element *element, const double at[2]);
hybem_frame hybem_element_frame(const hybem_element *element, const double at[2]);

/* An element on a line of constant eta: powers of xi, and their slopes in eta. */
typedef struct {
    double value[HYBEM_SIDE][4], slope[HYBEM_SIDE][4];
} hybem_slice;

void hybem_element_slice(const hybem_element *element, double eta, hybem_slice *line);
hybem_frame hybem_slice_frame(const hybem_element *element, const hybem_slice *line, double xi);
/* For each direction, about the greatest length per unit of its coordinate. */
void hybem_element_speeds(const hybem_element *element, double speeds[2]);
/* About the mean of its area element. */
double hybem_element_mean_jacobian(const hybem_element *element);

/* The same coordinates, moved just off any place where the area element vanishes. */
void hybem_element_off_poles(const hybem_element *element, const double at[2], double moved[2]);
/* The unit normal, also at a pole, where the area element is only rounding. */
vec3 hybem_element_normal(const hybem_element *element, const double at[2]);
/* Moves a point a little away from the graded sides, where the density is infinite. */
void hybem_element_off_edges(const hybem_element *element, double at[2]);
/* The collapsed side that a point lies on, or -1. */
int hybem_element_pole(const hybem_element *element, const double at[2]);
/* The product of the distances from the collapsed sides, with which the area element vanishes. */
double hybem_element_taper(const hybem_element *element, const double at[2]);
/* Whether the element is flat and x lies in its plane, up to rounding. */
bool hybem_element_coplanar(const hybem_element *element, vec3 x);
/* The point nearest to x, on the whole element (side -1) or on one side. Gives the distance. */
double hybem_element_nearest(const hybem_element *element, int side, vec3 x, double at[2]);
/* The greatest distance from x of its corners, its middle and those of its sides. */
double hybem_element_farthest(const hybem_element *element, vec3 x);
/* Adds the area, and the integral of x . n / 3, to about 13 digits. */
void hybem_element_measure(const hybem_element *element, double *area, double *volume);

#endif
