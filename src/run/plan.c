#include "run/plan.h"

#include <string.h>

#include "base/machine.h"
#include "find/levels.h"

/* Sizes in bytes, measured and then rounded up. */
static const double program_bytes = 14 << 20;
static const double stored_point_bytes = 20;
static const double listed_point_bytes = 16;
static const double resident_point_bytes = 240; /* while it is iterated */
static const double part_point_bytes = 300;
static const double part_result_bytes = 8192;

/* The share of the points that the parts are expected to leave to the whole team, at most. */
static const double continuation_share = 0.002, circles_share = 0.015;

typedef struct {
    double fixed;    /* for each process */
    double thread;   /* for each thread */
    double mapped;   /* the parts, which take address space on disk too */
    double stored;   /* the parts, and all else that may wait on disk */
    double resident; /* points, counted in `fixed` */
} needs;

static double point_count(const family *f)
{
    return (double)family_polynomial(f)->degree / (family_pins_reals(f) ? 2 : 1);
}

/* Each step of a point's orbit expands by about twice the bound on the roots. Returns the bits that
 * then part neighbours, if they are more than a double has, and otherwise 0. */
static double cluster_bits(const family *f)
{
    const polynomial *p = family_polynomial(f);
    if (p->family->form != POINT_ORBIT)
        return 0;
    const double bits = p->k * log2(2 * family_root_bound(f, p->k) - 1);
    return bits > 52 ? bits : 0;
}

static needs needs_of(const plan *made, const mr_options *options, const family *f, bool listed)
{
    const polynomial *p = family_polynomial(f);
    const double points = point_count(f), parts = (double)level_part_count(f, p->k);
    const double output = (double)made->estimate.output_bytes;
    const double digits = fmax(options->digits, cluster_bits(f) * log10(2));
    const double long_row = digits > 36 || cluster_bits(f) > 0 ? 256 + 2.0 * digits : 0;
    const bool circles = levels_use_circles(f, options->start);
    const double kept =
        !listed && level_is_last_stored(f, options->start, p->k - 2) ? points / 4 : points;
    needs n = {.resident = (circles ? circles_share : continuation_share) * kept + 16384};
    n.fixed = program_bytes + n.resident * resident_point_bytes + parts * part_result_bytes;
    n.fixed += options->table != NULL ? output : 0;
    n.thread = 1.25 * (points * (part_point_bytes + long_row) + 2 * output) / parts + (1 << 20);
    /* Circles use up the level below as they go, unless its files must stay. */
    const bool used_up = circles && options->checkpoint == NULL && options->team == NULL;
    n.mapped = (used_up ? 1.1 : 1.35) * kept * stored_point_bytes;
    n.stored = n.mapped + (made->rows_wait ? output : 0);
    if (listed) {
        n.fixed += 16 << 20;
        n.stored += (double)p->degree * listed_point_bytes;
    }
    return n;
}

/* Seconds of one core of the Zen 5 machine in docs/performance.md. */
static double cpu_seconds(const plan *made, const mr_options *options, const family *f)
{
    const polynomial *p = family_polynomial(f);
    /* A linear recurrence takes no steps, but has a long first program. */
    const int length = p->p0 != NULL ? p->k - p->p0->level + p->p0->length / 2 : p->k;
    const double steps = (double)p->degree * length;
    const double limbs = options->digits > 42 ? options->digits / 19.0 : 0;
    double step = options->digits <= 26 ? 7e-9 : options->digits <= 36 ? 28e-9 : 1.3e-7;
    if (limbs > 0)
        step = 1e-6 + 2e-8 * pow(limbs, 1.7);
    else if (options->first_rung == MR_RUNG_MPC)
        step += (options->digits <= 26 ? 1 : 2.5) * (p->family->form == PROGRAM ? 1.8e-7 : 8e-8);
    if (options->prover == MR_PROVER_ARB)
        step += p->family->form == PROGRAM ? 6e-7 : 1e-7;
    if (levels_use_circles(f, options->start))
        step += p->family->form == PROGRAM ? 2.4e-7 : 1.3e-8;
    step += 2.5e-8 * cluster_bits(f); /* for the census */
    return steps * step * (p->real ? 1 : 2) + (double)made->estimate.output_bytes / 1e9;
}

static uint64_t whole_mebibytes(double bytes)
{
    return (uint64_t)ceil(fmin(bytes, 0x1p63) / (1 << 20)) << 20;
}

mr_status plan_make(plan *result, const team *t, const family *f, bool listed)
{
    const mr_options *options = &t->job->options;
    const polynomial *p = family_polynomial(f);
    *result = (plan){.estimate.degree = p->degree};
    result->layout = (table_layout){TABLE_CSV, p, options->digits, p->real};
    if (options->output != NULL) {
        TRY(table_format_of(&result->layout.format, options->output, t->job->error));
        result->estimate.output_bytes = table_size_estimate(&result->layout, p->degree);
        result->rows_wait =
            strcmp(options->output, "-") == 0 || options->checkpoint != NULL || t->ranks > 1;
    }
    const needs n = needs_of(result, options, f, listed);
    const double budget = (double)options->memory;
    result->estimate.least_memory_bytes = whole_mebibytes(n.fixed + n.thread);
    if (options->memory < result->estimate.least_memory_bytes)
        return FAIL(t->job->error, MR_NO_RESOURCES,
                    "this job needs a memory budget of at least %.0fM, and has %s",
                    (double)(result->estimate.least_memory_bytes >> 20),
                    size_format(options->memory).text);

    result->threads = (int)fmin(options->threads, fmax(1, (budget - n.fixed) / n.thread));
    const double parts = (double)level_part_count(f, p->k), busy = fmin(result->threads, parts);
    const double working = n.fixed + busy * n.thread;
    if (working + n.mapped > (double)machine_address_space())
        return FAIL(t->job->error, MR_NO_RESOURCES,
                    "this job needs about %s of address space, and `ulimit -v` allows %s; raise "
                    "that limit, and bound the resident memory with a budget instead",
                    size_format(whole_mebibytes(working + n.mapped)).text,
                    size_format(machine_address_space()).text);
    result->on_disk = options->checkpoint != NULL || t->ranks > 1 || working + n.stored > budget;
    const double peak = working + (result->on_disk ? 0 : n.stored);
    result->resident_limit = (uint64_t)(n.resident + (budget - peak) / resident_point_bytes);
    result->estimate.memory_bytes = whole_mebibytes(peak);
    result->estimate.scratch_bytes = result->on_disk ? whole_mebibytes(n.stored) : 0;
    result->estimate.seconds = cpu_seconds(result, options, f) / fmin(busy * t->ranks, parts);
    return MR_OK;
}
