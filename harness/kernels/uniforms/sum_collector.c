/* Running sums of the words' top bits show where a sum passes its target, with a few vector
 * comparisons. The rare sum that ends outside their window, or too close to call, is added up in
 * full. */
#include "generators/stream.h"
#include "kernels/shared/word_bits.h"
#include "kernels/uniforms/lanes.h"

enum {
    BLOCK_WORDS = 4096,
    WINDOW = 16,
    MAX_TERMS = 31,   /* the window ends here at the latest, */
    DROPPED_BITS = 6, /* so that a sum of shortened words fits an int32_t */
};

/* sums[i] covers the first i words, and wraps. */
static void sum_top_bits(const uint32_t *words, size_t count, int r, uint32_t *sums) {
    u32v carry = {0};
    sums[0] = 0;
    for (size_t at = 0; at < count; at += LANES) {
        u32v terms = load_words(words + at) << r >> DROPPED_BITS;
        store_words(sums + at + 1, continue_sums(terms, &carry));
    }
}

/* The terms before the one that passes the target, or 0 where the sums can't tell. */
static inline size_t estimate_terms(const uint32_t *sums, size_t skipped, int32_t target) {
    u32v passing = same_words(sums[0]) + ((uint32_t)target + 1);
    size_t terms = skipped;
    for (size_t at = 0; at < WINDOW; at += 2 * LANES) {
        const uint32_t *window = sums + skipped + 1 + at;
        terms += (size_t)count_negative((i32v)(load_words(window) - passing),
                                        (i32v)(load_words(window + LANES) - passing));
    }
    if (__builtin_expect((int32_t)(sums[terms] - sums[0]) + MAX_TERMS > target, 0)) return 0;
    if (__builtin_expect((int32_t)(sums[terms + 1] - sums[0]) <= target, 0)) return 0;
    return terms;
}

/* The same exactly, or `count` where the words do not reach the target. */
static size_t count_terms(const uint32_t *words, size_t count, int r, uint64_t target) {
    size_t terms = 0;
    for (uint64_t sum = 0; terms < count; terms++)
        if ((sum += strip_bits(words[terms], r)) > target) break;
    return terms;
}

static uint64_t read_terms(stream *words, int r, uint64_t target) {
    uint64_t terms = 0;
    for (uint64_t sum = 0; (sum += strip_bits(*stream_take(words, 1), r)) <= target;) terms++;
    return terms;
}

/* counts[j]: the sums that stay within `target` for j words, or for `most` and more. The target
 * is from 2^32 to 10 * 2^32. */
EXPORT void sum_collector_count(stream *words, uint64_t n, int r, uint64_t target, uint64_t most,
                                int64_t *counts) {
    uint32_t sums[1 + BLOCK_WORDS];
    size_t usual = target >> 31, skipped = usual > WINDOW / 2 ? usual - WINDOW / 2 : 0;
    while (n) {
        size_t count = at_most(stream_peek(words, 1), BLOCK_WORDS), start = 0;
        sum_top_bits(words->next, count, r, sums);
        /* The last sum is left for read_terms, which also carries one over to the next block. */
        for (; n > 1 && start + MAX_TERMS <= count; n--) {
            size_t terms = estimate_terms(sums + start, skipped, (int32_t)(target >> DROPPED_BITS));
            if (!terms) {
                terms = count_terms(words->next + start, count - start, r, target);
                if (start + terms == count) break;
            }
            counts[at_most(terms, most)]++;
            start += terms + 1;
        }
        stream_consume(words, start);
        counts[at_most(read_terms(words, r, target), most)]++;
        n--;
    }
}
