/* The phrases of LZ78 form a binary trie. Its first 24 levels, where a good generator's phrases
 * end, are bitmaps of six levels each, found by address: a phrase costs one cache miss. Deeper
 * phrases go in linked nodes. */
#include "kernels/bits/bit_string.h"

enum {
    TIER_LEVELS = 6,
    TIERS = 4,
    LAST_TIER_DEPTH = TIER_LEVELS * (TIERS - 1),
    MAPPED_LEVELS = TIER_LEVELS * TIERS,
    PATHS = 1 << (TIER_LEVELS - 1),
    LAST_TIER_SUBTREES = 1 << LAST_TIER_DEPTH,
};

typedef struct {
    /* A subtree, like a node within one, is numbered by a 1 followed by the path to it. */
    uint64_t subtrees[2 * LAST_TIER_SUBTREES];
    uint64_t nodes_on_path[PATHS];
    uint32_t linked_count, linked_roots[LAST_TIER_SUBTREES];
    uint32_t children[][2];
} trie;

static inline size_t numbered(uint64_t window, int depth) {
    return (window >> 1 | 1ull << 63) >> (63 - depth);
}

static size_t add_linked_phrase(trie *self, const uint8_t *string, size_t start) {
    uint32_t *link = &self->linked_roots[first_bits(window_at(string, start), LAST_TIER_DEPTH)];
    for (size_t depth = LAST_TIER_DEPTH;; depth++) {
        if (!*link) {
            *link = ++self->linked_count;
            self->children[*link][0] = self->children[*link][1] = 0;
            if (depth >= MAPPED_LEVELS) return depth;
        }
        link = &self->children[*link][window_at(string, start + depth) >> 63];
    }
}

/* Adds the shortest new phrase that begins at `start`, and returns its length. */
static inline size_t add_phrase(trie *self, const uint8_t *string, size_t start) {
    uint64_t window = window_at(string, start);
    int depth = LAST_TIER_DEPTH;
    while (!self->subtrees[numbered(window, depth)]) depth -= TIER_LEVELS;
    uint64_t *subtree = &self->subtrees[numbered(window, depth)];
    uint64_t path = self->nodes_on_path[first_bits(window << depth, TIER_LEVELS - 1)];
    uint64_t missing = path & ~*subtree;
    if (missing) {
        size_t length = depth + TIER_LEVELS - count_ones(missing);
        *subtree |= missing & -missing;
        return length;
    }
    if (depth == LAST_TIER_DEPTH) return add_linked_phrase(self, string, start);
    self->subtrees[numbered(window, depth + TIER_LEVELS)] = 1 << 1;
    return depth + TIER_LEVELS;
}

static void clear(trie *self) {
    memset(self, 0, sizeof *self);
    self->subtrees[1] = 1 << 1;
    for (uint64_t path = 0; path < PATHS; path++)
        for (uint64_t node = PATHS | path; node; node /= 2)
            self->nodes_on_path[path] |= 1ull << node;
}

/* Each linked node is a phrase of 18 bits or more; the last two phrases may overrun the end. */
EXPORT size_t lempel_ziv_trie_bytes(size_t n) {
    return sizeof(trie) + (n / LAST_TIER_DEPTH + 3) * sizeof(uint32_t[2]);
}

/* The phrases in n bits, a whole number of bytes. After them, `string` has room for the longest
 * phrase. */
EXPORT size_t lempel_ziv_phrases(uint8_t *string, size_t n, uint64_t *memory) {
    trie *self = (trie *)memory;
    clear(self);
    string[n / 8] = 0;
    size_t phrases = 0, start = 0, length = 1;
    for (; start < n; start += length, phrases++) {
        /* The next phrase's subtree loads meanwhile, if this one is about as long as the last. */
        uint64_t ahead = window_at(string, at_most(start + length - 1, n));
        for (int guess = 0; guess < 3; guess++)
            __builtin_prefetch(&self->subtrees[numbered(ahead << guess, LAST_TIER_DEPTH)]);
        length = add_phrase(self, string, start);
    }
    /* An unfinished phrase counts only if a known one extends it, by a 0 or else by a 1. */
    if (start != n + 1) return phrases;
    string[n / 8] = 0x80;
    return phrases - (add_phrase(self, string, start - length) == length);
}
