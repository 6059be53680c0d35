/* A stored table is surveyed, cut into parts of whole chunks, and proved a part at a time. */
#include "commands/verify/verify.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/machine.h"
#include "commands/verify/sorted_rows.h"
#include "commands/verify/subject.h"
#include "run/summary.h"
#include "window/window.h"

enum {
    PROCESS_MEMORY = 12 << 20, /* code, libraries and stacks */
    READING_MEMORY = 4 << 20,  /* the most that a thread holds of one chunk of text */
    PART_MEMORY = 4 << 20,     /* the most that the rows of a part should take */
    LEAST_PART_MEMORY = 1 << 16,
    WORKING_FACTOR = 3, /* a part's proof takes this many times the memory of its rows */
    RESULT_MEMORY = 1 << 12,
    PARTS_TO_SHARE = 64 /* enough for the threads to end together */
};

typedef struct {
    disk_list rows;
    table_digest digest;
} verify_worker;

typedef struct {
    job *job;
    const polynomial *polynomial;
    table_source source;
    table_survey survey;
    uint32_t first_preperiod; /* of text */
    sorted_rows in_memory;    /* empty unless the file is out of order */
    proof_settings settings;

    size_t parts;
    size_t *starts; /* of each part and the end: chunks, or rows of the table in memory */
    part_proof **proofs;
    verify_worker *workers;
    uint64_t result_budget;
    _Atomic uint64_t result_memory;
} verifier;

static mr_status check_columns(const verifier *v)
{
    const table_source *source = &v->source;
    if (source->layout.format != TABLE_MRT && v->polynomial->preperiod != 0 &&
        !text_has_column(&source->text, COLUMN_PREPERIOD))
        return FAIL(v->job->error, MR_BAD_INPUT,
                    "%s has no preperiod column, which a table of this family needs",
                    source->input.name);
    const bool has_periods = v->polynomial->cycle != 0;
    /* A false preperiod is read as the period 0, which is right for a row without periods. */
    if (source->layout.format != TABLE_MRT && !has_periods &&
        text_has_column(&source->text, COLUMN_PREPERIOD))
        return FAIL(v->job->error, MR_BAD_INPUT,
                    "%s has a preperiod column, but the custom family has no periods",
                    source->input.name);
    if (source->layout.format == TABLE_MRT ||
        text_has_column(&source->text, COLUMN_PERIOD) == has_periods)
        return MR_OK;
    return FAIL(v->job->error, MR_BAD_INPUT,
                has_periods ? "%s has no period column, which a table of this family needs"
                            : "%s has a period column, but the custom family has no periods",
                source->input.name);
}

/* Drops threads until `shared` bytes and `each` for every thread fit in the budget. */
static mr_status fit_threads(verifier *v, uint64_t shared, uint64_t each)
{
    mr_options *options = &v->job->options;
    shared += PROCESS_MEMORY + v->source.chunks * (uint64_t)(MRT_ENTRY_BYTES + 3 * sizeof(size_t));
    if (options->memory < shared + each) {
        const uint64_t least_mib = ((shared + each) >> 20U) + 1;
        return FAIL(v->job->error, MR_NO_RESOURCES,
                    "verifying %s needs a memory budget of at least %lluM, and there is %s",
                    v->source.input.name, (unsigned long long)least_mib,
                    size_format(options->memory).text);
    }
    const uint64_t most = (options->memory - shared) / each;
    options->threads = most < (uint64_t)options->threads ? (int)most : options->threads;
    v->result_budget = options->memory - shared - (uint64_t)options->threads * each;
    return MR_OK;
}

/* The cut does not depend on the threads or on the budget, and so neither does the result. */
static uint64_t part_target(const table_survey *survey)
{
    const uint64_t share = survey->memory / PARTS_TO_SHARE;
    return share > PART_MEMORY         ? PART_MEMORY
           : share > LEAST_PART_MEMORY ? share
                                       : LEAST_PART_MEMORY;
}

/* Groups `count` chunks, or rows in memory, into parts. Returns the memory of the largest. */
static uint64_t cut_parts(verifier *v, size_t *starts, size_t count)
{
    const uint64_t target = part_target(&v->survey);
    const disk **sorted = v->in_memory.sorted;
    uint64_t largest = 0;
    v->parts = 0;
    for (size_t end = 0; end < count;) {
        uint64_t memory = 0;
        for (; end < count && memory < target; end++)
            memory += sorted != NULL ? row_memory(sorted[end]) : v->survey.chunk_memory[end];
        largest = memory > largest ? memory : largest;
        v->parts++;
        if (starts != NULL)
            starts[v->parts] = end;
    }
    return largest;
}

static uint64_t sorting_memory(const table_survey *survey)
{
    return survey->memory + survey->rows * SORTING_BYTES;
}

/* A table out of order is sorted if there is room. Otherwise the proof rejects it. The table of a
 * box is always read into memory, so that both its proofs see the same rows. */
static mr_status plan(verifier *v)
{
    job *j = v->job;
    const table_survey *survey = &v->survey;
    const uint64_t part_room = 2 * WORKING_FACTOR * part_target(survey) + READING_MEMORY;
    uint64_t shared = 0;
    size_t count = v->source.chunks;
    const bool has_box = v->polynomial->box != NULL;
    if (has_box)
        TRY(fit_threads(v, sorting_memory(survey) + survey->rows * sizeof(size_t), part_room));
    if (has_box || (survey->unsorted &&
                    PROCESS_MEMORY + sorting_memory(survey) + part_room <= j->options.memory)) {
        TRY(job_stage(j, "sort", v->polynomial->k, v->source.chunks));
        TRY(sorted_rows_load(&v->in_memory, &v->source, survey->rows, j));
        shared = sorting_memory(survey);
        count = v->in_memory.stored.count;
    }
    const uint64_t largest = cut_parts(v, NULL, count);
    TRY(fit_threads(v, shared + v->parts * RESULT_MEMORY, WORKING_FACTOR * largest + (1U << 20U)));
    v->result_budget += v->parts * RESULT_MEMORY;
    v->starts = calloc(v->parts + 1, sizeof *v->starts);
    v->proofs = calloc(v->parts + 1, sizeof(part_proof *));
    v->workers = calloc((size_t)j->options.threads, sizeof *v->workers);
    if (v->starts == NULL || v->proofs == NULL || v->workers == NULL)
        return OUT_OF_MEMORY(j->error);
    (void)cut_parts(v, v->starts, count);
    return MR_OK;
}

static mr_status load_part(disk_list *rows, const verifier *v, size_t index, mr_error *error)
{
    disk_list_reset(rows);
    for (size_t i = v->starts[index]; i < v->starts[index + 1]; i++) {
        if (v->in_memory.sorted == NULL) {
            TRY(source_read_rows(rows, &v->source, i, error));
            continue;
        }
        disk *copy = disk_list_add(rows);
        if (copy == NULL || !disk_copy(copy, v->in_memory.sorted[i]))
            return OUT_OF_MEMORY(error);
    }
    return MR_OK;
}

/* A result keeps the rows near its borders, which are many only if some radius is wide. */
static mr_status account_for(verifier *v, const part_proof *proof, mr_error *error)
{
    byte_buffer bytes = {0};
    part_proof_save(&bytes, proof);
    const uint64_t used = atomic_fetch_add(&v->result_memory, bytes.size) + bytes.size;
    bytes_clear(&bytes);
    if (used <= v->result_budget)
        return MR_OK;
    return FAIL(error, MR_NO_RESOURCES,
                "with radii up to %.2g, the rows of %s that must be compared across parts do not "
                "fit in %s of memory",
                v->survey.max_radius, v->source.input.name,
                size_format(v->job->options.memory).text);
}

static mr_status prove_part(void *context, size_t index, int worker, mr_error *error)
{
    verifier *v = context;
    verify_worker *w = &v->workers[worker];
    TRY(load_part(&w->rows, v, index, error));
    w->digest += table_digest_of(w->rows.rows, w->rows.count, v->settings.mirrored);
    TRY(proof_of_part(&v->proofs[index], &v->settings, w->rows.rows, w->rows.count, error));
    job_advance(v->job, w->rows.count);
    return account_for(v, v->proofs[index], error);
}

/* About the digits of the table, for the cap on precision: text does not state them, and a radius
 * too small for a double shows only by the length of the rows. */
static int digits_in(const verifier *v)
{
    const table_survey *survey = &v->survey;
    double digits = survey->max_radius > 0 ? -log10(survey->max_radius) : 0;
    if (survey->rows > 0)
        digits = fmax(digits, 2.5 * (double)survey->memory / (double)survey->rows - 160);
    return (int)fmin(fmax(digits, v->source.layout.digits), MAX_DIGITS);
}

static mr_status take_survey(verifier *v, int k)
{
    if (v->source.layout.format != TABLE_MRT)
        TRY(fit_threads(v, 0, READING_MEMORY));
    return survey_table(&v->survey, &v->source, k, v->job);
}

/* A text table that is given without k or a period is surveyed first, for its rows to name them. */
static mr_status name_polynomial(polynomial *p, verifier *v)
{
    job *j = v->job;
    mr_options named = j->options;
    if (j->partial && named.box != NULL)
        return FAIL(j->error, MR_BAD_INPUT,
                    "nothing is proved about the box of a partial table; give --box or --partial");
    named.partial = j->partial;
    v->first_preperiod = v->source.text.preperiod;
    if (v->source.layout.format != TABLE_MRT && named.k == 0 && named.period == 0 &&
        named.box == NULL) {
        TRY(take_survey(v, 0));
        mr_options guess = named;
        if (subject_guess(&guess, &v->survey, &v->source.text)) {
            named = guess;
            job_note(j, "the rows' %speriods name %s, which was taken",
                     j->partial ? "" : "count and ", subject_spell(&named).text);
        }
    }
    return source_polynomial(p, &v->source, &named, j->error);
}

/* Puts the likely cause before the faults that follow from it. */
static void suggest_polynomial(const verifier *v)
{
    const polynomial *p = v->polynomial;
    mr_error *error = v->job->error;
    mr_options guess = v->job->options;
    if (error == NULL || v->source.layout.format == TABLE_MRT)
        return;
    if (v->first_preperiod != (uint32_t)p->preperiod) {
        error_format(error, "the first row has the preperiod %" PRIu32 ", not %d; as it is, %s",
                     v->first_preperiod, p->preperiod, error->message);
        return;
    }
    if (text_has_column(&v->source.text, COLUMN_MULTIPLICITY) && !p->family->has_multiplicities &&
        !guess.family_given) {
        error_format(error,
                     "the multiplicity column suggests that --family is missing; as it is, %s",
                     error->message);
        return;
    }
    if (v->job->partial || p->box != NULL || !subject_guess(&guess, &v->survey, &v->source.text))
        return;
    /* For a prime period, the Mandelbrot polynomial has no roots of another. */
    const bool one_period =
        p->cycle <= SURVEY_PERIODS && v->survey.periods.rows_of[p->cycle] == v->survey.rows;
    const bool same = guess.period != 0 ? p->only_cycle && p->cycle == guess.period
                                        : p->k == guess.k && (!p->only_cycle || one_period);
    if (!same)
        error_format(error, "the rows' count and periods suggest %s; as it is, %s",
                     subject_spell(&guess).text, error->message);
}

static mr_status prove(verifier *v, certificate *proof)
{
    job *j = v->job;
    const polynomial *p = v->polynomial;
    TRY(check_columns(v));
    if (v->survey.chunk_memory == NULL)
        TRY(take_survey(v, p->k));
    TRY(plan(v));
    v->settings = (proof_settings){.polynomial = p,
                                   .prover = j->options.prover,
                                   .simd = j->options.simd,
                                   .mirrored = v->source.layout.mirrored,
                                   .radius_bound =
                                       fmax(v->survey.max_radius * (1 + 4 * DBL_EPSILON), DBL_MIN),
                                   .max_bits = job_max_bits(j, digits_in(v), p->k),
                                   .stop = job_stop_signal(j),
                                   .counted_apart = p->box != NULL,
                                   .partial = j->partial};
    TRY(job_stage(j, "prove", p->k, v->survey.rows));
    TRY(job_parallel(j, v->parts, prove_part, NULL, v));
    const mr_status status = proof_finish(proof, &v->settings, v->proofs, v->parts, j->error);
    if (status == MR_UNPROVED && v->in_memory.sorted != NULL)
        sorted_rows_renumber(j->error, &v->in_memory);
    if (status == MR_UNPROVED)
        suggest_polynomial(v);
    if (status == MR_UNPROVED && proof->roots < proof->expected_roots && j->error != NULL)
        error_format(j->error, "%s; if roots were left out on purpose, give --partial",
                     j->error->message);
    if (status == MR_OK && p->box != NULL && !j->partial)
        return window_check_complete(proof, j, &v->settings, &v->in_memory.stored);
    return status;
}

/* Digits that the options ask for, or that a .mrt states, are a claim about the radii. */
static mr_status check_digits(const verifier *v, const disk *widest)
{
    const job *j = v->job;
    const int asked = j->digits_given ? j->options.digits : 0;
    const int digits = asked > v->source.layout.digits ? asked : v->source.layout.digits;
    if (digits == 0 || disk_compare_radius(widest, &(disk){.radius = 1, .scale = digits}) <= 0)
        return MR_OK;
    return FAIL(j->error, MR_UNPROVED,
                "the radii go up to %.3g, which is not the %d digits that %s", v->survey.max_radius,
                digits, digits == asked ? "were asked" : "the file states");
}

static mr_status prove_and_summarise(mr_summary **summary, certificate *proof, verifier *v)
{
    mr_status status = prove(v, proof);
    if (status == MR_OK)
        status = check_digits(v, &proof->widest);
    if (status != MR_OK && status != MR_UNPROVED)
        return status;
    table_digest digest = 0;
    for (int i = 0; i < v->job->options.threads; i++)
        digest += v->workers[i].digest;
    /* The summary gives the digits attained, up to those of the options. */
    if (!v->job->digits_given)
        v->job->options.digits = v->source.layout.digits > 0 ? v->source.layout.digits : MAX_DIGITS;
    TRY(summary_new(summary, v->job, v->polynomial, proof, status == MR_OK, digest));
    (*summary)->partial = v->job->partial;
    if (v->job->partial) { /* no row was compared with the box that a .mrt names */
        free((void *)(*summary)->box);
        (*summary)->box = NULL;
    }
    (*summary)->seconds_prove = (*summary)->seconds;
    return status;
}

static void release(verifier *v)
{
    for (size_t i = 0; v->proofs != NULL && i < v->parts; i++)
        part_proof_free(v->proofs[i]);
    for (int i = 0; v->workers != NULL && i < v->job->options.threads; i++)
        disk_list_clear(&v->workers[i].rows);
    free(v->workers);
    free(v->proofs);
    free(v->starts);
    free(v->survey.chunk_memory);
    sorted_rows_clear(&v->in_memory);
    source_close(&v->source);
}

static mr_status verify_file(mr_summary **summary, certificate *proof, polynomial *p,
                             const char *path, job *j)
{
    verifier v = {.job = j, .polynomial = p};
    *summary = NULL;
    mr_status status = source_open(&v.source, path, j, j->error);
    if (status == MR_OK)
        status = name_polynomial(p, &v);
    if (status == MR_OK) {
        status = prove_and_summarise(summary, proof, &v);
        if (*summary == NULL)
            polynomial_clear(p);
    }
    release(&v);
    return status;
}

mr_status table_verify(mr_summary **summary, certificate *proof, polynomial *p, const char *path,
                       job *j)
{
    *summary = NULL;
    if (j->partial)
        return FAIL(j->error, MR_BAD_INPUT, "this needs a whole table, and not a partial one");
    return verify_file(summary, proof, p, path, j);
}

mr_status mr_verify(mr_summary **summary, const char *path, const mr_options *options,
                    mr_error *error)
{
    job j;
    polynomial p;
    certificate proof;
    *summary = NULL;
    TRY(job_init(&j, options, error));
    certificate_init(&proof);
    const mr_status status = verify_file(summary, &proof, &p, path, &j);
    if (*summary != NULL)
        polynomial_clear(&p);
    certificate_clear(&proof);
    return status;
}
