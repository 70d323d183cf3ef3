/* Small vectors, passed by value. */
#ifndef HYBEM_BASE_VEC3_H
#define HYBEM_BASE_VEC3_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define HYBEM_PI 3.14159265358979323846

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} vec3;

/* Rows. */
typedef struct {
    vec3 row[3];
} mat3;

/* Unlike fmin and fmax these compile to one instruction. A NaN in b is passed on. */
static inline double min2(double a, double b)
{
    return a < b ? a : b;
}

static inline double max2(double a, double b)
{
    return a > b ? a : b;
}

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline double clamp(double value, double low, double high)
{
    return min2(high, max2(low, value));
}

/* part / whole, with 0 / 0 = 0. */
static inline double hybem_share_of(double part, double whole)
{
    return part == 0 ? 0 : part / whole;
}

static inline vec3 v3(double x, double y, double z)
{
    return (vec3){.at = {x, y, z}};
}

static inline vec3 v3_load(const double *a)
{
    return v3(a[0], a[1], a[2]);
}

static inline void v3_store(double *out, vec3 a)
{
    out[0] = a.x;
    out[1] = a.y;
    out[2] = a.z;
}

static inline vec3 v3_add(vec3 a, vec3 b)
{
    return v3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline vec3 v3_sub(vec3 a, vec3 b)
{
    return v3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline vec3 v3_scale(double s, vec3 a)
{
    return v3(s * a.x, s * a.y, s * a.z);
}

/* a + s b */
static inline vec3 v3_step(vec3 a, double s, vec3 b)
{
    return v3(a.x + s * b.x, a.y + s * b.y, a.z + s * b.z);
}

static inline double v3_dot(vec3 a, vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec3 v3_cross(vec3 a, vec3 b)
{
    return v3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double v3_norm(vec3 a)
{
    return sqrt(v3_dot(a, a));
}

static inline double v3_distance(vec3 a, vec3 b)
{
    return v3_norm(v3_sub(a, b));
}

/* Zero stays zero. */
static inline vec3 v3_unit(vec3 a)
{
    const double length = v3_norm(a);
    return length > 0 ? v3_scale(1 / length, a) : a;
}

static inline bool v3_finite(vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

static inline vec3 m3_apply(const mat3 *m, vec3 a)
{
    return v3(v3_dot(m->row[0], a), v3_dot(m->row[1], a), v3_dot(m->row[2], a));
}

static inline vec3 m3_apply_transposed(const mat3 *m, vec3 a)
{
    return v3_step(v3_step(v3_scale(a.x, m->row[0]), a.y, m->row[1]), a.z, m->row[2]);
}

#endif
