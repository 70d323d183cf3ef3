/* Each lane takes one line of the rule. The element's polynomials are first reduced to one
 * variable on each line, so that a point costs O(degree) and not O(degree^2). */
#include "operators/integrate.h"
#include "operators/moment_lanes.h"

enum { CHUNK = 20, HELD = 12 };

/* Lines in one direction. Spare lanes repeat the first line with no weight. */
typedef struct {
    const hybem_line *line[LANES];
    int along, points;
    bool same_rule;
    lanes fixed, center, half, scale;
    kernel_setting setting;
    int degree;
    lanes power[HYBEM_SIDE][4], across[HYBEM_SIDE][4]; /* of (W x, W), and of its other slope */
} bundle;

static void reduce_element(bundle *b, const hybem_element *element)
{
    const int step[2] = {1, element->degree[0] + 1}, other = 1 - b->along;
    b->degree = element->degree[b->along];
    for (int i = 0; i <= b->degree; i++) {
        lanes value[4] = {{0}}, slope[4] = {{0}};
        for (int j = element->degree[other]; j >= 0; j--) {
            const double *power = element->power[i * step[b->along] + j * step[other]].at;
            SIMD_UNROLL
            for (int c = 0; c < 4; c++) {
                slope[c] = slope[c] * b->fixed + value[c];
                value[c] = value[c] * b->fixed + power[c];
            }
        }
        SIMD_UNROLL
        for (int c = 0; c < 4; c++) {
            b->power[i][c] = value[c];
            b->across[i][c] = slope[c];
        }
    }
}

/* Takes the next lines that run along b->along, from *next on. False if there are none. */
static bool next_bundle(bundle *b, const hybem_integral *integral, int *next)
{
    const hybem_lines *lines = integral->lines;
    int taken = 0;
    for (; *next < lines->count && taken < LANES; ++*next)
        if (lines->items[*next].along == b->along)
            b->line[taken++] = &lines->items[*next];
    if (taken == 0)
        return false;
    b->points = 0;
    b->same_rule = true;
    for (int l = 0; l < LANES; l++) {
        const hybem_line *line = b->line[l] = b->line[l < taken ? l : 0];
        b->points = max_int(b->points, line->count);
        b->same_rule &= line->nodes == b->line[0]->nodes;
        b->fixed[l] = line->fixed;
        b->center[l] = line->center;
        b->half[l] = line->half;
        b->scale[l] = l < taken ? line->scale : 0;
        b->setting.floor2[l] = line->floor2;
    }
    reduce_element(b, integral->element);
    return true;
}

static void place_points(const bundle *b, int first, int count, lanes *s, point_lanes *points)
{
    const hybem_line *lead = b->line[0];
    for (int k = 0; b->same_rule && k < count; k++) {
        s[k] = splat(lead->nodes[(first + k) * lead->stride]);
        points[k].weight = splat(lead->weights[first + k]);
    }
    for (int l = 0; !b->same_rule && l < LANES; l++) {
        const hybem_line *line = b->line[l];
        for (int k = 0; k < count; k++) {
            const bool real = first + k < line->count;
            s[k][l] = line->nodes[real ? (first + k) * line->stride : 0];
            points[k].weight[l] = real ? line->weights[first + k] : 0;
        }
    }
    for (int k = 0; k < count; k++) {
        s[k] = b->center + b->half * s[k];
        points[k].weight *= b->scale;
    }
}

/* Sets r and the normal, and multiplies the weight by the area element, and by 1/W if asked. */
static void map_points(const bundle *b, vec3 y, bool over_weight, int count, const lanes *s,
                       point_lanes *points)
{
    for (int k = 0; k < count; k++) {
        lanes value[4], along[4] = {{0}}, across[4];
        SIMD_UNROLL
        for (int c = 0; c < 4; c++) {
            value[c] = b->power[b->degree][c];
            across[c] = b->across[b->degree][c];
        }
        for (int i = b->degree - 1; i >= 0; i--) {
            SIMD_UNROLL
            for (int c = 0; c < 4; c++) {
                along[c] = along[c] * s[k] + value[c];
                value[c] = value[c] * s[k] + b->power[i][c];
                across[c] = across[c] * s[k] + b->across[i][c];
            }
        }
        point_lanes *p = &points[k];
        const lanes inverse = 1 / value[3];
        SIMD_UNROLL
        for (int c = 0; c < 3; c++) {
            const lanes x = value[c] * inverse;
            p->r[c] = x - y.at[c];
            along[c] -= x * along[3];
            across[c] -= x * across[3];
        }
        const lanes area[3] = {along[1] * across[2] - along[2] * across[1],
                               along[2] * across[0] - along[0] * across[2],
                               along[0] * across[1] - along[1] * across[0]};
        const lanes area2 = lanes_dot(area, area), unit = lanes_rsqrt(area2 + 1e-290);
        p->weight *= area2 * unit * inverse * inverse;
        if (over_weight)
            p->weight *= inverse;
        SIMD_UNROLL
        for (int c = 0; c < 3; c++)
            p->normal[c] = area[c] * unit * (1.0 - 2 * b->along);
    }
}

/* The same for a panel and a kernel with no normal: r, and the taper in the weight. */
static void map_points_plainly(const bundle *b, const hybem_integral *integral, int count,
                               const lanes *s, point_lanes *points)
{
    for (int k = 0; k < count; k++) {
        lanes value[4];
        SIMD_UNROLL
        for (int c = 0; c < 4; c++)
            value[c] = b->power[b->degree][c];
        for (int i = b->degree - 1; i >= 0; i--) {
            SIMD_UNROLL
            for (int c = 0; c < 4; c++)
                value[c] = value[c] * s[k] + b->power[i][c];
        }
        const lanes inverse = 1 / value[3];
        SIMD_UNROLL
        for (int c = 0; c < 3; c++)
            points[k].r[c] = value[c] * inverse - integral->y.at[c];
    }
    for (int side = 0; side < 4; side++)
        for (int k = 0; integral->element->collapsed >> side & 1 && k < count; k++) {
            const lanes *across = hybem_side_axis(side) == b->along ? &s[k] : &b->fixed;
            points[k].weight *= 1 - hybem_side_level(side) * *across;
        }
}

/* values[i * count + k] = L_i(s[k]), as the products of the factors before and after i. */
SIMD_INLINE void lagrange(int degree, int count, const lanes *s, lanes *values)
{
    const hybem_gauss gauss = hybem_gauss_kept(degree + 1);
    for (int k = 0; k < count; k++) {
        lanes before = splat(1), after = before;
        for (int i = 0; i <= degree; i++) {
            values[i * count + k] = before * gauss.leading[i];
            before *= s[k] - gauss.nodes[i];
        }
        for (int i = degree; i >= 0; i--) {
            values[i * count + k] *= after;
            after *= s[k] - gauss.nodes[i];
        }
    }
}

/* sums[i * entries + c] = the integral of K_c L_i along each line. */
static void line_moments(const bundle *b, const hybem_integral *integral, int degree, lanes *sums)
{
    const int entries = integral->kernel->entries;
    clear(sums, (degree + 1) * entries);
    for (int first = 0; first < b->points; first += CHUNK) {
        const int count = min_int(CHUNK, b->points - first);
        lanes s[CHUNK], values[CHUNK * HYBEM_MAX_ENTRIES], basis[HYBEM_SIDE * CHUNK];
        point_lanes points[CHUNK];
        place_points(b, first, count, s, points);
        if (integral->measure == HYBEM_PER_MASTER_AREA)
            map_points_plainly(b, integral, count, s, points);
        else
            map_points(b, integral->y, integral->measure == HYBEM_OVER_WEIGHT, count, s, points);
        kernel_values(integral->kernel, count, points, &b->setting, values);
        lagrange(degree, count, s, basis);
        for (int i = 0; i <= degree; i++)
            WITH_ENTRIES(entries, add_products, count, values, entries, basis + i * count, 1,
                         sums + i * entries);
    }
}

static void moments(const hybem_integral *integral, const int degree[2], double *out)
{
    const int entries = integral->kernel->entries, step[2] = {entries, entries * (degree[0] + 1)};
    memset(out, 0, (size_t)step[1] * (degree[1] + 1) * sizeof *out);
    bundle b;
    for (b.along = 0; b.along < 2; b.along++) {
        const int p = degree[b.along], q = degree[1 - b.along], size = (p + 1) * entries;
        lanes sums[HELD * HYBEM_SIDE * HYBEM_MAX_ENTRIES], fixed[HELD], basis[HYBEM_SIDE * HELD];
        for (int next = 0, held = HELD; held == HELD;) {
            for (held = 0; held < HELD && next_bundle(&b, integral, &next); held++) {
                line_moments(&b, integral, p, sums + held * size);
                fixed[held] = b.fixed;
            }
            lagrange(q, held, fixed, basis);
            for (int i = 0; held > 0 && i <= p; i++)
                for (int j = 0; j <= q; j++) {
                    lanes total[HYBEM_MAX_ENTRIES];
                    SIMD_UNROLL
                    for (int c = 0; c < HYBEM_MAX_ENTRIES; c++)
                        total[c] = splat(0);
                    WITH_ENTRIES(entries, add_products, held, sums + i * entries, size,
                                 basis + j * held, 1, total);
                    double *to = out + i * step[b.along] + j * step[1 - b.along];
                    for (int c = 0; c < entries; c++)
                        to[c] += lanes_sum(total[c]);
                }
        }
    }
}

static void apply_at(const hybem_integral *integral, const hybem_function *function,
                     const point_lanes *p, const lanes *values, lanes *total)
{
    const hybem_kernel *kernel = integral->kernel;
    const vec3 target = v3_add(integral->element->anchor, integral->y);
    lanes density[HYBEM_MAX_RHS * HYBEM_MAX_COMPONENTS];
    for (int l = 0; l < LANES; l++) {
        double f[HYBEM_MAX_RHS * HYBEM_MAX_COMPONENTS];
        function->evaluate(function->user, integral->index,
                           v3_add(target, v3(p->r[0][l], p->r[1][l], p->r[2][l])),
                           v3(p->normal[0][l], p->normal[1][l], p->normal[2][l]), f);
        for (int c = 0; c < function->rhs_count * kernel->columns; c++)
            density[c][l] = f[c];
    }
    for (int rhs = 0; rhs < function->rhs_count; rhs++)
        for (int i = 0; i < kernel->rows; i++)
            for (int j = 0; j < kernel->columns; j++)
                total[rhs * kernel->rows + i] +=
                    values[kernel->entry[i][j]] * density[rhs * kernel->columns + j];
}

static void apply(const hybem_integral *integral, const hybem_function *function, double *out)
{
    const hybem_kernel *kernel = integral->kernel;
    lanes total[HYBEM_MOST_WIDTH];
    clear(total, function->rhs_count * kernel->rows);
    bundle b;
    for (b.along = 0; b.along < 2; b.along++)
        for (int next = 0; next_bundle(&b, integral, &next);)
            for (int first = 0; first < b.points; first += CHUNK) {
                const int count = min_int(CHUNK, b.points - first);
                lanes s[CHUNK], values[CHUNK * HYBEM_MAX_ENTRIES];
                point_lanes points[CHUNK];
                place_points(&b, first, count, s, points);
                map_points(&b, integral->y, false, count, s, points);
                kernel_values(kernel, count, points, &b.setting, values);
                for (int k = 0; k < count; k++)
                    apply_at(integral, function, &points[k], values + k * kernel->entries, total);
            }
    for (int c = 0; c < function->rhs_count * kernel->rows; c++)
        out[c] += lanes_sum(total[c]);
}

/* Each lane takes one line of the rule. */
static void lay(const hybem_cell_rule *rule, hybem_source *sources, double *weights)
{
    const hybem_integral integral = {.element = rule->element};
    const int count = rule->order[0];
    lanes s[HYBEM_GAUSS_KEPT];
    point_lanes mapped[HYBEM_GAUSS_KEPT], plain[HYBEM_GAUSS_KEPT];
    bundle b;
    b.along = 0;
    for (int first = 0; first < rule->order[1]; first += LANES) {
        const int lines = min_int(LANES, rule->order[1] - first);
        b.fixed = b.scale = splat(0);
        for (int l = 0; l < lines; l++) {
            b.fixed[l] = rule->nodes[1][first + l];
            b.scale[l] = rule->weights[1][first + l];
        }
        reduce_element(&b, rule->element);
        for (int k = 0; k < count; k++) {
            s[k] = splat(rule->nodes[0][k]);
            mapped[k].weight = plain[k].weight = b.scale * rule->weights[0][k];
        }
        if (rule->normals)
            map_points(&b, v3(0, 0, 0), false, count, s, mapped);
        if (rule->measure == HYBEM_PER_MASTER_AREA)
            map_points_plainly(&b, &integral, count, s, plain);
        else
            map_points(&b, v3(0, 0, 0), rule->measure == HYBEM_OVER_WEIGHT, count, s, plain);
        for (int l = 0; l < lines; l++)
            for (int k = 0; k < count; k++, sources++) {
                const point_lanes *p = &plain[k], *m = &mapped[k];
                *weights++ = p->weight[l];
                *sources =
                    (hybem_source){{p->r[0][l], p->r[1][l], p->r[2][l]}, .floor2 = rule->floor2};
                for (int c = 0; rule->normals && c < 3; c++)
                    sources->normal[c] = m->normal[c][l];
                sources->area = m->weight[l];
            }
    }
}

const hybem_integrator HYBEM_SIMD_NAME(hybem_integrator) = {moments, apply, lay};
