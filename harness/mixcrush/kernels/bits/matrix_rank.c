/* Ranks over GF(2). Matrices whose rows fit a machine word are eliminated side by side in vector
 * lanes; wider ones by the method of the four Russians, 32 columns at a time. */
#include "kernels/bits/short_blocks.h"

enum { LANES = 32, MAX_NARROW_SIDE = 63, PANEL_BITS = 32, STRIP_PANELS = 8, TABLES = PANEL_BITS / 8 };

/* `rows` holds LANES matrices, one after another. x ^ pivot < x exactly when x has the pivot's
 * highest bit, so the smaller of the two has that bit cleared. */
#define DEFINE_COUNT_RANKS(name, type)                                                    \
    static void name(const type *rows, size_t L, size_t count, int64_t *counts) {         \
        _Alignas(32) type lanes[MAX_NARROW_SIDE][LANES], pivots[LANES], ranks[LANES] = {0}; \
        for (size_t row = 0; row < L; row++)                                              \
            for (size_t lane = 0; lane < LANES; lane++)                                   \
                lanes[row][lane] = rows[lane * L + row];                                  \
        for (size_t top = 0; top < L; top++) {                                            \
            for (size_t lane = 0; lane < LANES; lane++) {                                 \
                pivots[lane] = lanes[top][lane];                                          \
                ranks[lane] += pivots[lane] != 0;                                         \
            }                                                                             \
            for (size_t row = top + 1; row < L; row++)                                    \
                for (size_t lane = 0; lane < LANES; lane++) {                             \
                    type kept = lanes[row][lane], added = kept ^ pivots[lane];            \
                    lanes[row][lane] = added < kept ? added : kept;                       \
                }                                                                         \
        }                                                                                 \
        for (size_t lane = 0; lane < count; lane++) counts[ranks[lane]]++;                \
    }
DEFINE_COUNT_RANKS(count_ranks_32, uint32_t)
DEFINE_COUNT_RANKS(count_ranks_64, int64_t) /* AVX2 compares only signed 64-bit numbers */

static void count_narrow(const field_reader *reader, size_t n, size_t L, size_t k,
                         int64_t *counts) {
    uint32_t short_rows[LANES * MAX_NARROW_SIDE] = {0};
    int64_t rows[LANES * MAX_NARROW_SIDE] = {0};
    uint8_t string[CHUNK_BYTES];
    size_t fields = fields_for(k, reader->s), stride = fields * reader->s;
    for (size_t count; n; n -= count) {
        count = at_most(n, LANES);
        if (k <= MAX_SHORT_BLOCK) {
            read_short_blocks(reader, k, count * L, short_rows);
            count_ranks_32(short_rows, L, count, counts);
            continue;
        }
        for (size_t lane = 0; lane < count; lane++) {
            read_bit_string(reader, L * fields, string);
            for (size_t row = 0; row < L; row++)
                rows[lane * L + row] = first_bits(wide_window_at(string, row * stride), k);
        }
        count_ranks_64(rows, L, count, counts);
    }
}

/* 256 columns of one row. A matrix is stored a strip at a time, so that the tables for one strip
 * stay in the L1 cache while its rows go by. */
typedef uint32_t piece __attribute__((vector_size(4 * STRIP_PANELS), may_alias));

typedef struct {
    piece *pieces;
    uint32_t *panel; /* each row's bits in the 32 columns being eliminated */
    size_t rows, strips;
} matrix;

static void read_matrix(const field_reader *reader, const matrix *self, size_t k, uint8_t *string) {
    size_t fields = fields_for(k, reader->s);
    for (size_t row = 0; row < self->rows; row++) {
        read_bit_string(reader, fields, string);
        string[k / 8] &= 0xff00 >> k % 8;
        memset(string + k / 8 + 1, 0, sizeof(piece));
        for (size_t strip = 0; strip < self->strips; strip++)
            memcpy(&self->pieces[strip * self->rows + row], string + strip * sizeof(piece),
                   sizeof(piece));
    }
}

static void swap_rows(const matrix *self, size_t first_strip, size_t a, size_t b) {
    self->panel[b] = self->panel[a]; /* the pivot's own is no longer needed */
    for (size_t strip = first_strip; strip < self->strips; strip++) {
        piece *pieces = self->pieces + strip * self->rows, kept = pieces[a];
        pieces[a] = pieces[b];
        pieces[b] = kept;
    }
}

/* Moves a basis of the panel's rows from `top` on up to there, and returns its size. The rows of
 * that basis named by `recipes[c]` add up to one that has column c and no other pivot column. */
static size_t find_pivots(const matrix *self, size_t strip, size_t top,
                          uint32_t *restrict recipes) {
    uint32_t reduced[PANEL_BITS] = {0}, column_bit[PANEL_BITS];
    for (int column = 0; column < PANEL_BITS; column++) column_bit[column] = 1u << column;
    size_t found = 0;
    for (size_t row = top; row < self->rows && found < PANEL_BITS; row++) {
        uint32_t original = self->panel[row], bits = original, recipe = 1u << found;
        for (int column = 0; column < PANEL_BITS; column++) {
            uint32_t present = original & column_bit[column] ? UINT32_MAX : 0;
            bits ^= reduced[column] & present;
            recipe ^= recipes[column] & present;
        }
        if (!bits) continue;
        uint32_t pivot = bits & -bits;
        for (int column = 0; column < PANEL_BITS; column++) {
            uint32_t changes = (reduced[column] | column_bit[column]) & pivot ? UINT32_MAX : 0;
            reduced[column] ^= bits & changes;
            recipes[column] ^= recipe & changes;
        }
        swap_rows(self, strip, top + found++, row);
    }
    return found;
}

/* For each byte of a panel, and each of its values, the sum of pivot rows that clears it. */
static void build_tables(const piece *pivots, const uint32_t *recipes, piece tables[TABLES][256]) {
    for (int column = 0; column < PANEL_BITS; column++) {
        piece sum = {0}, *table = tables[column / 8];
        for (uint32_t rows = recipes[column]; rows; rows &= rows - 1)
            sum ^= pivots[__builtin_ctz(rows)];
        size_t built = 1u << column % 8;
        table[0] = (piece){0};
#pragma GCC unroll 4
        for (size_t value = 0; value < built; value++) table[built + value] = table[value] ^ sum;
    }
}

static void clear_panel(piece *restrict pieces, const uint32_t *panel, size_t rows,
                        piece tables[TABLES][256]) {
    for (size_t row = 0; row < rows; row++) {
        uint32_t bits = panel[row];
        pieces[row] ^= tables[0][bits & 255] ^ tables[1][bits >> 8 & 255] ^
                       tables[2][bits >> 16 & 255] ^ tables[3][bits >> 24];
    }
}

static size_t wide_rank(const matrix *self, size_t k) {
    piece tables[TABLES][256];
    size_t rank = 0, rows = self->rows;
    for (size_t panel = 0; panel * PANEL_BITS < k && rank < rows; panel++) {
        size_t strip = panel / STRIP_PANELS, top = rank;
        for (size_t row = top; row < rows; row++)
            self->panel[row] = self->pieces[strip * rows + row][panel % STRIP_PANELS];
        uint32_t recipes[PANEL_BITS] = {0};
        rank += find_pivots(self, strip, top, recipes);
        if (rank == top) continue;
        for (strip = (panel + 1) / STRIP_PANELS; strip < self->strips; strip++) {
            piece *pieces = self->pieces + strip * rows;
            build_tables(pieces + top, recipes, tables);
            clear_panel(pieces + rank, self->panel + rank, rows - rank, tables);
        }
    }
    return rank;
}

static size_t strips_for(size_t k) { return fields_for(k, 8 * sizeof(piece)); }

/* The matrix, a panel, one row as it is read, and room to align the first. */
EXPORT size_t matrix_rank_bytes(size_t L, size_t k) {
    return (strips_for(k) * (L + 1) + 2) * sizeof(piece) + L * sizeof(uint32_t) + BIT_STRING_SLACK;
}

/* Adds the ranks of n matrices of L rows and k columns to `counts`. */
EXPORT void matrix_rank_count(stream *words, size_t n, int r, int s, size_t L, size_t k,
                              uint8_t *memory, int64_t *counts) {
    field_reader reader = field_reader_of(words, r, s);
    if (L <= MAX_NARROW_SIDE && k <= MAX_NARROW_SIDE) {
        count_narrow(&reader, n, L, k, counts);
        return;
    }
    piece *pieces = (piece *)(memory + -(uintptr_t)memory % sizeof(piece));
    matrix self = {pieces, (uint32_t *)(pieces + strips_for(k) * L), L, strips_for(k)};
    while (n--) {
        read_matrix(&reader, &self, k, (uint8_t *)(self.panel + L));
        counts[wide_rank(&self, k)]++;
    }
}
