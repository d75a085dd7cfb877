#include "generators/stream.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "generators/views.h"

enum {
    BLOCK_WORDS = 4096,
    CHUNK_OUTPUTS = 1024,
    CACHE_LINE_WORDS = 16,
    CAPACITY = STREAM_MAX_WORDS + BLOCK_WORDS + 2 * CACHE_LINE_WORDS + STREAM_PADDING,
};

typedef struct {
    stream words;
    const source *from;
    enum view view;
    uint64_t produced, budget;
    bool ended, waiting;
    void (*fail)(int out_of_data, uint64_t needed);
    double *uniforms; /* beside each word, in the double view alone */
    _Alignas(64) uint64_t wide_outputs[CHUNK_OUTPUTS];
    _Alignas(64) uint32_t buffer[CAPACITY];
} buffered_stream;

static size_t fill_from_narrow(buffered_stream *self, uint32_t *words, size_t count) {
    size_t got = self->from->fill(self->from->state, words, count);
    view_narrow(self->view, self->from->width, words, got);
    return got;
}

static size_t fill_from_wide(buffered_stream *self, uint32_t *words, size_t count) {
    const source *from = self->from;
    if (from->fill_words && self->view != VIEW_INTERLEAVED && self->view != VIEW_DOUBLE) {
        int shift = view_shift(self->view, from->width);
        size_t got = from->fill_words(from->state, words, count, shift);
        view_narrow(self->view, 32, words, got);
        return got;
    }
    size_t words_per_output = self->view == VIEW_INTERLEAVED ? 2 : 1, done = 0;
    while (done < count) {
        size_t wanted = (count - done) / words_per_output;
        if (wanted > CHUNK_OUTPUTS) wanted = CHUNK_OUTPUTS;
        size_t got = self->from->fill(self->from->state, self->wide_outputs, wanted);
        view_wide(self->view, self->from->width, self->wide_outputs, got, words + done);
        if (self->uniforms)
            view_uniforms(self->from->width, self->wide_outputs, got,
                          self->uniforms + (words + done - self->buffer));
        done += got * words_per_output;
        if (got < wanted) break;
    }
    return done;
}

static size_t whole_lines(size_t words) {
    return (words + CACHE_LINE_WORDS - 1) / CACHE_LINE_WORDS * CACHE_LINE_WORDS;
}

EXPORT uint64_t stream_position(const stream *words) {
    return ((const buffered_stream *)words)->produced - (uint64_t)(words->end - words->next);
}

static void refill(stream *words, size_t count) {
    buffered_stream *self = (buffered_stream *)words;
    uint64_t needed = stream_position(words) + count;
    if (count > STREAM_MAX_WORDS) abort();
    if (needed > self->budget) self->fail(false, needed);

    /* The unread words go just before a cache line, so that new ones are stored aligned. */
    size_t unread = (size_t)(words->end - words->next);
    uint32_t *fresh = self->buffer + whole_lines(unread);
    if (self->uniforms)
        memmove(self->uniforms + (fresh - unread - self->buffer),
                self->uniforms + (words->next - self->buffer), unread * sizeof(double));
    memmove(fresh - unread, words->next, unread * sizeof(uint32_t));

    size_t wanted = count - unread < BLOCK_WORDS ? BLOCK_WORDS : whole_lines(count - unread);
    size_t got = 0;
    if (!self->ended) {
        self->waiting = true;
        got = (self->from->width <= 32 ? fill_from_narrow : fill_from_wide)(self, fresh, wanted);
        self->waiting = false;
        self->ended = got < wanted;
    }
    self->produced += got;
    words->next = fresh - unread;
    words->end = fresh + got;
    if (unread + got < count) self->fail(true, needed);
}

/* `position` words have gone before the source's next output. `fail` must not return. */
EXPORT stream *stream_create(const source *from, int view, uint64_t position,
                             void (*fail)(int out_of_data, uint64_t needed)) {
    buffered_stream *self = aligned_alloc(_Alignof(buffered_stream), sizeof *self);
    if (!self) return NULL;
    views_choose_path();
    memset(self, 0, sizeof *self);
    self->words = (stream){self->buffer, self->buffer, refill};
    self->from = from;
    self->view = (enum view)view;
    self->produced = position;
    self->budget = UINT64_MAX;
    self->fail = fail;
    if (view == VIEW_DOUBLE && !(self->uniforms = malloc(CAPACITY * sizeof(double)))) {
        free(self);
        return NULL;
    }
    return &self->words;
}

EXPORT void stream_destroy(stream *words) {
    free(((buffered_stream *)words)->uniforms);
    free(words);
}

/* Reading past this position fails: it ends the tests that loop for ever on a bad generator. */
EXPORT void stream_set_budget(stream *words, uint64_t position) {
    ((buffered_stream *)words)->budget = position;
}

/* How far the source has come. Unlike the position, another thread may read it. */
EXPORT uint64_t stream_produced(const stream *words) {
    return ((const volatile buffered_stream *)words)->produced;
}

EXPORT bool stream_is_waiting(const stream *words) {
    return ((const volatile buffered_stream *)words)->waiting;
}

EXPORT void stream_copy(stream *words, uint32_t *copy, size_t count) {
    for (size_t done = 0, step; done < count; done += step) {
        step = count - done < BLOCK_WORDS ? count - done : BLOCK_WORDS;
        memcpy(copy + done, stream_take(words, step), step * sizeof(uint32_t));
    }
}

/* One number at a time, in the form of the two function pointers of a TestU01 generator. */

EXPORT unsigned long stream_next_bits(void *unused, void *words) {
    (void)unused;
    return *stream_take(words, 1);
}

EXPORT double stream_next_uniform(void *unused, void *words) {
    (void)unused;
    const buffered_stream *self = words;
    const uint32_t *word = stream_take(words, 1);
    return self->uniforms ? self->uniforms[word - self->buffer] : *word * 0x1p-32;
}
