#include "base/symmetric.h"

static void turn(vec3 *a, vec3 *b, double cosine, double sine)
{
    const vec3 old = *a;
    *a = v3_step(v3_scale(cosine, old), -sine, *b);
    *b = v3_step(v3_scale(cosine, *b), sine, old);
}

/* Jacobi's rotation, which clears the entry (p, q). False if that is only rounding already. */
static bool rotate(mat3 *m, mat3 *vectors, int p, int q)
{
    const double entry = m->row[p].at[q];
    if (!(fabs(entry) > 1e-12 * (fabs(m->row[p].at[p]) + fabs(m->row[q].at[q]))))
        return false;
    const double ratio = (m->row[q].at[q] - m->row[p].at[p]) / (2 * entry);
    const double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio));
    const double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
    turn(&m->row[p], &m->row[q], cosine, sine);
    turn(&vectors->row[p], &vectors->row[q], cosine, sine);
    for (vec3 *row = m->row; row < m->row + 3; row++) {
        const double old = row->at[p];
        row->at[p] = cosine * old - sine * row->at[q];
        row->at[q] = cosine * row->at[q] + sine * old;
    }
    return true;
}

vec3 hybem_symmetric_eigen(mat3 matrix, mat3 *vectors)
{
    enum { MOST_ROTATIONS = 30 };
    mat3 found = {{v3(1, 0, 0), v3(0, 1, 0), v3(0, 0, 1)}};
    for (int k = 0, idle = 0; k < MOST_ROTATIONS && idle < 3; k++)
        idle = rotate(&matrix, &found, k % 3, (k + 1) % 3) ? 1 : idle + 1;
    int order[3] = {0, 1, 2};
    for (int k = 0; k < 3; k++) {
        int *pair = order + k % 2;
        const int first = pair[0], second = pair[1];
        if (matrix.row[first].at[first] < matrix.row[second].at[second]) {
            pair[0] = second;
            pair[1] = first;
        }
    }
    vec3 values;
    for (int k = 0; k < 3; k++) {
        values.at[k] = matrix.row[order[k]].at[order[k]];
        vectors->row[k] = found.row[order[k]];
    }
    return values;
}

mat3 hybem_symmetric_factor(mat3 matrix)
{
    const double rounding = 1e-12 * (matrix.row[0].x + matrix.row[1].y + matrix.row[2].z);
    mat3 factor = {0};
    for (int k = 0; k < 3; k++) {
        int pivot = 0;
        for (int i = 1; i < 3; i++)
            pivot = matrix.row[i].at[i] > matrix.row[pivot].at[pivot] ? i : pivot;
        if (!(matrix.row[pivot].at[pivot] > rounding))
            break;
        factor.row[k] = v3_scale(1 / sqrt(matrix.row[pivot].at[pivot]), matrix.row[pivot]);
        m3_add_square(&matrix, -1, factor.row[k]);
    }
    return factor;
}
