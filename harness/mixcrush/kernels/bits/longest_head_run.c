#include "kernels/bits/bit_string.h"

enum { RARE_RUN = 16 };

typedef struct {
    uint64_t longest, current;
} head_runs;

static inline uint64_t larger(uint64_t a, uint64_t b) { return a > b ? a : b; }

static inline uint64_t has_rare_run(uint64_t bits) {
    for (int length = 1; length < RARE_RUN; length *= 2) bits &= bits << length;
    return bits;
}

/* `bits` holds `width` bits, the first of them highest, and then zeros. */
static inline void extend(head_runs *runs, uint64_t bits, size_t width) {
    uint64_t zeros = first_bits(~bits, width);
    if (!zeros) {
        runs->current += width;
        return;
    }
    runs->longest = larger(runs->longest, runs->current + __builtin_clzll(~bits));
    runs->current = __builtin_ctzll(zeros);
    if (runs->longest < RARE_RUN - 1 || has_rare_run(bits)) {
        uint64_t length = 0;
        for (; bits; bits &= bits << 1) length++;
        runs->longest = larger(runs->longest, length);
    }
}

/* Stores the longest run of ones in each block of `fields` fields, and returns the longest of
 * all, which may reach from one block into the next. */
EXPORT uint64_t longest_head_runs(stream *words, size_t blocks, int r, int s, size_t fields,
                                  int64_t *longest) {
    field_reader reader = field_reader_of(words, r, s);
    uint8_t string[CHUNK_BYTES];
    uint64_t overall = 0, trailing = 0;
    for (size_t block = 0; block < blocks; block++) {
        head_runs runs = {0, 0};
        uint64_t leading = 0;
        for (size_t read = 0, count; read < fields; read += count) {
            count = at_most(fields - read, CHUNK_FIELDS);
            read_bit_string(&reader, count, string);
            size_t bits = count * s, done = 0;
            while (leading >= read * s && leading < read * s + bits &&
                   window_at(string, leading - read * s) >> 63)
                leading++;
            for (; done + 64 <= bits; done += 64) extend(&runs, load_bits(string + done / 8), 64);
            if (done < bits)
                extend(&runs, load_bits(string + done / 8) & ~(UINT64_MAX >> (bits - done)),
                       bits - done);
        }
        longest[block] = larger(runs.longest, runs.current);
        overall = larger(overall, larger(longest[block], trailing + leading));
        trailing = runs.current;
    }
    return overall;
}
