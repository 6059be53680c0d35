#include "find/level.h"

#include "find/real_centres.h"

#include <stdlib.h>

/* Farther out, a double's error is no longer small beside the halo of a border near x = 0. */
static const double largest_cut_radius = 1024;

/* A part holds about 16 sqrt(n) points, which balances the memory for one part against the cost of
 * visiting them all. */
size_t level_part_count(const family *f, int k)
{
    const polynomial *p = family_polynomial(f);
    int bits = 0;
    while (family_degree(f, k) > UINT64_C(1) << bits)
        bits++;
    if (bits < 12 || (!family_pins_reals(f) && family_root_bound(f, p->k) > largest_cut_radius))
        return 1;
    return (size_t)1 << (bits / 2 - 4);
}

bool level_has_offspring(const family *f, mr_start start, int k)
{
    const polynomial *p = family_polynomial(f);
    return family_pins_reals(f) && family_has_continuation(f) && start != MR_START_CIRCLES &&
           k >= 0 && k + 2 <= p->k && (p->k - k) % 2 == 0 && family_base(f, k + 2) == 0 &&
           level_part_count(f, k) > 1;
}

bool level_is_last_stored(const family *f, mr_start start, int k)
{
    return k + 2 == family_polynomial(f)->k && level_has_offspring(f, start, k);
}

double level_halo(double border)
{
    return isfinite(border) ? PART_HALO * point_scale(border, 0) : 0;
}

/* The widest gap keeps clusters whole. Its golden section avoids the simple numbers at which
 * exact and multiple roots lie. */
double level_border(fmm_points sorted, size_t rank, size_t leeway, double lo, double hi)
{
    double left = isfinite(lo) ? lo : (isfinite(hi) ? hi - 1 : -1);
    double right = isfinite(hi) ? hi : left + 1;
    double widest = 0;
    for (size_t i = rank > leeway ? rank - leeway : 1; i <= rank + leeway && i < sorted.count;
         i++) {
        const double a = fmax(sorted.x[i - 1], lo), b = fmin(sorted.x[i], hi);
        if (b - a > widest) {
            widest = b - a;
            left = a;
            right = b;
        }
    }
    return left + 0.3819660112501051 * (right - left);
}

void level_draw_borders(level *l, fmm_points sorted)
{
    const size_t share = sorted.count / l->part_count;
    for (size_t i = 1; i < l->part_count; i++) {
        part_shape *left = &l->parts[i - 1].shape;
        left->hi = l->parts[i].shape.lo =
            level_border(sorted, i * sorted.count / l->part_count, share / 4, left->lo, INFINITY);
    }
}

mr_status level_init(level *l, int k, uint32_t serial, size_t count, mr_error *error)
{
    *l = (level){.k = k, .serial = serial, .parts = calloc(count, sizeof *l->parts)};
    if (l->parts == NULL)
        return OUT_OF_MEMORY(error);
    l->part_count = count;
    l->parts[0].shape.lo = -INFINITY;
    l->parts[count - 1].shape.hi = INFINITY;
    return MR_OK;
}

void level_clear(level *l)
{
    for (size_t i = 0; i < l->part_count; i++) {
        blob_release(&l->parts[i].points);
        blob_release(&l->parts[i].reals);
    }
    free(l->parts);
    points_clear(&l->resident);
    *l = (level){0};
}

uint64_t level_held(const level *l)
{
    uint64_t held = l->resident.count;
    for (size_t i = 0; i < l->part_count; i++)
        held += l->parts[i].shape.count;
    return held;
}

uint64_t level_lack(const level *l, const family *f)
{
    const uint64_t held = level_held(l);
    uint64_t reals = 0;
    for (size_t i = 0; i < l->part_count; i++)
        reals += l->parts[i].shape.real_count;
    const uint64_t degree = family_degree(f, l->k);
    const uint64_t whole = family_pins_reals(f) ? (degree - reals) / 2 : degree;
    return whole > held ? whole - held : 0;
}

blob_name level_blob(const level *l, blob_kind kind, size_t index)
{
    return (blob_name){kind, l->serial, (uint32_t)index};
}

void level_remove(const level *l, const shelf *s)
{
    for (size_t i = 0; i < l->part_count; i++) {
        shelf_remove(s, level_blob(l, BLOB_POINTS, i));
        shelf_remove(s, level_blob(l, BLOB_REALS, i));
    }
}

fmm_points part_points(const level_part *p)
{
    if (p->shape.count == 0)
        return (fmm_points){0};
    const double *values = p->points.data;
    return (fmm_points){values + p->shape.x_at / sizeof *values,
                        values + p->shape.y_at / sizeof *values, p->shape.count};
}

void level_collect(point_list *points, const level *l, size_t index, bool halo)
{
    const level_part *p = &l->parts[index];
    const double lo = p->shape.lo - (halo ? level_halo(p->shape.lo) : 0);
    const double hi = p->shape.hi + (halo ? level_halo(p->shape.hi) : 0);
    points_append(points, part_points(p));
    blob_rest(&p->points);
    points_append(points, points_between(points_view(&l->resident), lo, hi));
}

mr_status level_append_reals(point_list *points, const solver *s, int k, double lo, double hi,
                             mr_error *error)
{
    real_list reals = {0};
    const mr_status status = real_roots_with_base(&reals, k, family_base(s->family, k), lo, hi,
                                                  s->job->options.simd, error);
    for (size_t i = 0; i < reals.count; i++)
        points_add(points, reals.high[i], 0);
    real_list_clear(&reals);
    return status == MR_OK && points->failed ? OUT_OF_MEMORY(error) : status;
}

/* A level from a checkpoint has no trees of them. */
mr_status level_collect_reals(point_list *points, const solver *s, const level *l, size_t index,
                              mr_error *error)
{
    const level_part *p = &l->parts[index];
    if (p->reals.data == NULL)
        return level_append_reals(points, s, l->k, p->shape.lo, p->shape.hi, error);
    const size_t first = points->count;
    points_append(points, fmm_sources_points(p->reals.data));
    blob_rest(&p->reals);
    if (points->failed || !fmm_sort_by_x(points->x + first, points->y + first,
                                         points->count - first, s->job->options.simd))
        return OUT_OF_MEMORY(error);
    return MR_OK;
}

/* p'/p and the Aberth sum are both about n, and their difference may be about 1. */
fmm_settings level_fmm_settings(const solver *s, int k, size_t leaf_size)
{
    const double tolerance = 1e-3 / (double)(family_degree(s->family, k) + 1);
    return (fmm_settings){s->job->options.simd, fmin(fmax(tolerance, 1e-14), 1e-7), leaf_size};
}
