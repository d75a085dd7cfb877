#include <stdbool.h>

#include "kernels/bits/bit_string.h"

/* Runs up to this length are counted 56 bits at a time; longer ones, which are rare, one by one. */
enum { SHORT_RUN = 64 - WINDOW_BITS };

/* An edge is a bit that differs from the one before it: it ends a run and starts the next. */
typedef struct {
    uint64_t last_bit, recent_edges, run_length;
    uint64_t longer_than[SHORT_RUN + 1], zeros_longer_than[SHORT_RUN + 1];
    size_t classes;
    int64_t *counts;
} runs;

static void count_long_runs(runs *self, uint64_t ends, uint64_t edges, uint64_t bits,
                            size_t width) {
    for (; ends; ends &= ends - 1) {
        int end = __builtin_ctzll(ends);
        uint64_t earlier = edges >> end >> 1;
        size_t length =
            earlier ? __builtin_ctzll(earlier) + 1u : self->run_length + width - 1 - end;
        self->counts[(~bits >> end & 1) * self->classes + at_most(length, self->classes) - 1]++;
    }
}

static inline void count_window(runs *self, uint64_t bits, size_t width) {
    uint64_t edges = bits ^ (bits >> 1 | self->last_bit << (width - 1)), ends = edges;
    self->recent_edges = self->recent_edges << width | edges;
#pragma GCC unroll 8
    for (int length = 0; length < SHORT_RUN; length++) {
        self->longer_than[length] += count_ones(ends);
        self->zeros_longer_than[length] += count_ones(ends & bits);
        ends &= ~self->recent_edges >> (length + 1);
    }
    if (ends) {
        self->longer_than[SHORT_RUN] += count_ones(ends);
        self->zeros_longer_than[SHORT_RUN] += count_ones(ends & bits);
        count_long_runs(self, ends, edges, bits, width);
    }
    self->run_length = edges ? __builtin_ctzll(edges) + 1u : self->run_length + width;
    self->last_bit = bits & 1;
}

static void add_short_runs(const runs *self) {
    for (size_t length = 1; length <= SHORT_RUN; length++) {
        int64_t both = self->longer_than[length - 1] - self->longer_than[length];
        int64_t zeros = self->zeros_longer_than[length - 1] - self->zeros_longer_than[length];
        int64_t *count = self->counts + at_most(length, self->classes) - 1;
        count[0] += zeros;
        count[self->classes] += both - zeros;
    }
}

/* Reads until n runs of ones have begun, and adds each finished run to `counts`: a row for zeros
 * and one for ones, by length from 1 to `classes` or more. Returns the words read, or 0 where a
 * run of n bits makes TestU01 give up. */
EXPORT uint64_t run_of_bits_count(stream *words, uint64_t n, int r, int s, size_t classes,
                                  int64_t *counts) {
    field_reader reader = field_reader_of(words, r, s);
    uint8_t string[CHUNK_BYTES];
    /* A made-up run of one bit goes first, so that the first real bit is an edge. */
    stream_peek(words, 1);
    runs self = {.last_bit = ~*words->next << r >> 31, .recent_edges = 1, .classes = classes,
                 .counts = counts};
    counts[self.last_bit * classes]--;

    uint64_t read = 0;
    for (uint64_t begun; (begun = self.zeros_longer_than[0]) < n;) {
        if (self.run_length >= n) {
            stream_take(words, 1);
            return 0;
        }
        /* Neither way of ending can come before the last of these words. */
        size_t fields = at_most(fields_for(n - begun, (s + 1) / 2), CHUNK_FIELDS);
        fields = at_most(fields, fields_for(n - self.run_length, s));
        read_bit_string(&reader, fields, string);
        read += fields;
        size_t bits = fields * s, done = 0;
        for (; done + WINDOW_BITS <= bits; done += WINDOW_BITS)
            count_window(&self, first_bits(load_bits(string + done / 8), WINDOW_BITS), WINDOW_BITS);
        if (done < bits)
            count_window(&self, first_bits(load_bits(string + done / 8), bits - done), bits - done);
    }
    add_short_runs(&self);
    return read;
}
