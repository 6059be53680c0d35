#include "format/source.h"

#include <strings.h>

#include "format/npy.h"

enum { HEAD_BYTES = 1 << 11 };

mr_status source_identify(table_source *source, byte_buffer *head, const char *path, job *j,
                          mr_error *error)
{
    *source = (table_source){.layout.format = TABLE_CSV};
    input_file *input = &source->input;
    TRY(input_open(input, path, j, error));
    TRY(input_read(head, input, 0, HEAD_BYTES, error));
    if (memcmp(head->data, MRT_MAGIC, head->size < MRT_WORD ? head->size : MRT_WORD) == 0) {
        TRY(mrt_open(&source->mrt, input, error));
        source->layout = source->mrt.layout;
        source->chunks = source->mrt.chunks;
        return MR_OK;
    }
    const char *extension = strrchr(input->name, '.');
    if (head->size >= NPY_MAGIC_BYTES && memcmp(head->data, NPY_MAGIC, NPY_MAGIC_BYTES) == 0)
        source->layout.format = TABLE_NPY;
    else if (extension != NULL && strcasecmp(extension, ".mrt") == 0)
        return FAIL(error, MR_BAD_INPUT, "%s is not a .mrt, or its start is damaged", input->name);
    return MR_OK;
}

mr_status source_open(table_source *source, const char *path, job *j, mr_error *error)
{
    byte_buffer head = {0};
    mr_status status = source_identify(source, &head, path, j, error);
    if (status == MR_OK && source->layout.format == TABLE_NPY)
        status = not_a_table(&source->input, error);
    if (status == MR_OK && source->layout.format == TABLE_CSV) {
        status = text_open(&source->text, &source->input, &head, error);
        source->chunks = source->text.chunks;
    }
    bytes_clear(&head);
    return status;
}

void source_close(table_source *source)
{
    mrt_close(&source->mrt);
    input_close(&source->input);
}

mr_status source_polynomial(polynomial *p, table_source *source, const mr_options *options,
                            mr_error *error)
{
    if (source->layout.format == TABLE_MRT)
        return mrt_polynomial(p, &source->mrt, options, error);
    if (options->k == 0 && options->period == 0)
        return FAIL(error, MR_BAD_INPUT,
                    "%s does not name its polynomial, as a .mrt does: give k (-k) or a period, "
                    "and the options of any family but Mandelbrot's",
                    source->input.name);
    TRY(polynomial_init(p, options, error));
    source->text.preperiod = (uint32_t)p->preperiod;
    return MR_OK;
}

mr_status source_read_rows(disk_list *rows, const table_source *source, size_t index,
                           mr_error *error)
{
    return source->layout.format == TABLE_MRT ? mrt_read_chunk(rows, &source->mrt, index, error)
                                              : text_read_rows(rows, &source->text, index, error);
}
