/* The MIXMAX core as a source. Functions that can fail return the reason, or NULL. */
#include <mixmax.h>

#include "generators/source.h"

static size_t fill(void *state, void *outputs, size_t count) {
    mixmax_fill(state, outputs, count);
    return count;
}

EXPORT size_t mixmax_source_words(void *state, uint32_t *words, size_t count, int shift) {
    mixmax_fill_words(state, words, count, shift);
    return count;
}

static const char *reason(mixmax_status status) { return status ? mixmax_explain(status) : NULL; }

/* False without memory: the caller has checked the rest. */
EXPORT bool mixmax_source_open(source *outputs, size_t n, int64_t s, int64_t m, int64_t b,
                               size_t first, size_t skip, int path) {
    mixmax *generator;
    mixmax_create(&generator, &(mixmax_parameters){n, s, m, b, first, skip}, (mixmax_path)path);
    *outputs = (source){.state = generator, .fill = fill, .width = 61,
                        .fill_words = mixmax_source_words};
    return generator;
}

EXPORT void mixmax_source_close(source *outputs) { mixmax_destroy(outputs->state); }

EXPORT const char *mixmax_source_seed(source *outputs, uint64_t id_high, uint64_t id_low) {
    return reason(mixmax_seed(outputs->state, id_high, id_low));
}

EXPORT const char *mixmax_source_discard(source *outputs, const uint64_t *count, size_t words) {
    return reason(mixmax_discard(outputs->state, count, words));
}

EXPORT size_t mixmax_source_save(const source *outputs, uint64_t *vector) {
    return mixmax_save(outputs->state, vector);
}

EXPORT const char *mixmax_source_restore(source *outputs, const uint64_t *vector, size_t index) {
    return reason(mixmax_restore(outputs->state, vector, index));
}
