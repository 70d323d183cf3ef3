/* The little linear algebra that exact solutions need. */
#ifndef TESTS_EXACT_ALGEBRA_H
#define TESTS_EXACT_ALGEBRA_H

#include "base/vec3.h"

static inline vec3 unit_vector(int axis)
{
    return v3(axis == 0, axis == 1, axis == 2);
}

/* m += s a b^T */
static inline void add_outer(mat3 *m, double s, vec3 a, vec3 b)
{
    for (int i = 0; i < 3; i++)
        m->row[i] = v3_step(m->row[i], s * a.at[i], b);
}

/* m += s other */
static inline void add_matrix(mat3 *m, double s, const mat3 *other)
{
    for (int i = 0; i < 3; i++)
        m->row[i] = v3_step(m->row[i], s, other->row[i]);
}

/* m += s I */
static inline void add_identity(mat3 *m, double s)
{
    for (int i = 0; i < 3; i++)
        m->row[i].at[i] += s;
}

/* m += the matrix of x -> spin x x */
static inline void add_spin(mat3 *m, vec3 spin)
{
    for (int i = 0; i < 3; i++)
        m->row[i] = v3_add(m->row[i], v3_cross(unit_vector(i), spin));
}

/* The traceless symmetric part. */
static inline mat3 deviator(const mat3 *m)
{
    mat3 result;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            result.row[i].at[j] = (m->row[i].at[j] + m->row[j].at[i]) / 2;
    add_identity(&result, -(m->row[0].x + m->row[1].y + m->row[2].z) / 3);
    return result;
}

static inline double frobenius(const mat3 *m)
{
    return v3_norm(v3(v3_norm(m->row[0]), v3_norm(m->row[1]), v3_norm(m->row[2])));
}

/* R m R^T */
static inline mat3 rotated(const mat3 *rotation, const mat3 *m)
{
    mat3 result = {0};
    for (int i = 0; i < 3; i++)
        add_outer(&result, 1, m3_apply(rotation, unit_vector(i)), m3_apply(rotation, m->row[i]));
    return result;
}

enum { MAX_EQUATIONS = 9 };

/* Gauss-Jordan elimination with pivoting. Column n holds the right-hand side, then the solution. */
static inline void solve_small(int n, long double rows[][MAX_EQUATIONS + 1])
{
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            best = fabsl(rows[i][k]) > fabsl(rows[best][k]) ? i : best;
        const long double pivot = rows[best][k];
        for (int j = 0; j <= n; j++) {
            const long double value = rows[best][j] / pivot;
            rows[best][j] = rows[k][j];
            rows[k][j] = value;
        }
        for (int i = 0; i < n; i++)
            for (int j = n; j >= k && i != k; j--)
                rows[i][j] -= rows[i][k] * rows[k][j];
    }
}

#endif
