/* Summed power spectra of strings of signs, by a Fourier transform made for them.
 *
 * Two strings are the real and imaginary parts of one transform, whose powers at f and -f add up
 * to twice the sum of theirs at f. The frequencies fall into eight classes by their remainder, one
 * class to a vector lane. Splitting off the classes takes three levels of the transform, which
 * depend on eight signs at a time and so are read from a table. */
#include <math.h>

#include "kernels/bits/bit_string.h"
#include "kernels/shared/lanes.h"
#include "kernels/shared/workspace.h"

enum {
    CLASSES = 8,
    GROUPS = CLASSES / REAL_LANES, /* of classes that share a vector */
    MIN_BITS = 64,                 /* a shorter string is repeated to this length */
};

typedef struct {
    f64v real, imaginary;
} complexes;

/* A block stands for the frequencies of one remainder. These three roots split it in four. */
typedef struct {
    complexes once, twice, thrice;
} block_roots;

typedef struct {
    size_t n, length; /* the signs of a string, and the values of a class */
    complexes *tables, *values;
    block_roots *roots;
    f64v *powers;
    uint8_t *string, *octets[2];
    uint64_t spread[256]; /* a byte for each bit */
} transform;

/* How far a depth-first walk over the blocks has come. */
typedef struct {
    block_roots *roots;
    f64v *powers;
} walk;

SPECIALISED complexes plus(complexes a, complexes b) {
    return (complexes){a.real + b.real, a.imaginary + b.imaginary};
}

SPECIALISED complexes minus(complexes a, complexes b) {
    return (complexes){a.real - b.real, a.imaginary - b.imaginary};
}

SPECIALISED complexes plus_i_times(complexes a, complexes b) {
    return (complexes){a.real - b.imaginary, a.imaginary + b.real};
}

SPECIALISED complexes minus_i_times(complexes a, complexes b) {
    return (complexes){a.real + b.imaginary, a.imaginary - b.real};
}

SPECIALISED complexes times(complexes a, complexes b) {
    return (complexes){multiply_add(a.real, b.real, -(a.imaginary * b.imaginary)),
                       multiply_add(a.real, b.imaginary, a.imaginary * b.real)};
}

/* exp(-2 pi i f step / n), where f is `frequency` in the first lane and one more in each next. */
static complexes roots_of(size_t frequency, size_t step, size_t n) {
    complexes roots;
    for (size_t lane = 0; lane < REAL_LANES; lane++) {
        double angle = -2 * M_PI * (double)((frequency + lane) * step % n) / (double)n;
        roots.real[lane] = cos(angle);
        roots.imaginary[lane] = sin(angle);
    }
    return roots;
}

/* Where a class's length is no power of four, its first split is in two. */
static size_t top_blocks(const transform *self) { return __builtin_ctzll(self->length) % 2 + 1u; }

typedef void block_visit(const transform *self, walk *at, size_t frequency, size_t size,
                         double *powers);

static void visit_block(const transform *self, walk *at, size_t frequency, size_t size,
                        block_visit visit, double *powers) {
    visit(self, at, frequency, size, powers);
    for (size_t part = 0; size > 4 && part < 4; part++)
        visit_block(self, at, frequency + part * (self->n / size), size / 4, visit, powers);
}

/* In the order in which `add_spectra` meets the blocks. */
static void visit_blocks(const transform *self, block_visit visit, double *powers) {
    walk at = {self->roots, self->powers};
    for (size_t group = 0; group < GROUPS; group++)
        for (size_t block = 0; block < top_blocks(self); block++)
            visit_block(self, &at, group * REAL_LANES + block * CLASSES,
                        self->length / top_blocks(self), visit, powers);
}

static void write_roots(const transform *self, walk *at, size_t frequency, size_t size,
                        double *unused) {
    (void)unused;
    *at->roots++ = (block_roots){roots_of(frequency, size / 4, self->n),
                                 roots_of(frequency, size / 2, self->n),
                                 roots_of(frequency, size / 4 * 3, self->n)};
}

static void fold_powers(const transform *self, walk *at, size_t frequency, size_t size,
                        double *powers) {
    if (size > 4) return;
    for (size_t lane = 0; lane < REAL_LANES; lane++) {
        powers[frequency + lane] += at->powers[0][lane] / 2;
        powers[self->n / 4 - frequency - lane] += at->powers[1][lane] / 2;
    }
    at->powers += 2;
}

/* The length n of the transform: frequency f of the strings is its frequency f n / bits. */
EXPORT size_t fourier3_length(size_t bits) { return bits < MIN_BITS ? MIN_BITS : bits; }

static workspace lay_out(workspace memory, size_t bits, transform *self) {
    self->n = fourier3_length(bits);
    self->length = self->n / CLASSES;
    self->tables = carve(&memory, GROUPS * 256, sizeof(complexes));
    self->values = carve(&memory, self->length, sizeof(complexes));
    self->roots = carve(&memory, GROUPS * (self->length / 3), sizeof(block_roots));
    self->powers = carve(&memory, GROUPS * self->length / 2, sizeof(f64v));
    self->string = carve(&memory, self->n / 8 + sizeof(uint32_t) + BIT_STRING_SLACK, 1);
    for (int part = 0; part < 2; part++) self->octets[part] = carve(&memory, self->length, 1);
    return memory;
}

static void prepare(transform *self) {
    for (size_t group = 0; group < GROUPS; group++) {
        complexes *table = self->tables + 256 * group;
        memset(table, 0, 256 * sizeof *table);
        for (size_t row = 0; row < CLASSES; row++) {
            complexes roots = roots_of(group * REAL_LANES, row, CLASSES);
            for (size_t octet = 0; octet < 256; octet++)
                table[octet] =
                    octet >> row & 1 ? plus(table[octet], roots) : minus(table[octet], roots);
        }
    }
    for (size_t byte = 0; byte < 256; byte++) {
        uint8_t bits[8];
        for (int bit = 0; bit < 8; bit++) bits[bit] = byte >> (7 - bit) & 1;
        memcpy(self->spread + byte, bits, sizeof bits);
    }
    visit_blocks(self, write_roots, NULL);
    memset(self->powers, 0, GROUPS * self->length / 2 * sizeof(f64v));
}

/* Octet j holds the eight signs that stand `length` apart, from sign j on. */
static void read_octets(const transform *self, const field_reader *reader, size_t bits,
                        uint8_t *octets) {
    const size_t row_bytes = self->length / 8;
    read_bit_string(reader, bits / (size_t)reader->s + 1, self->string);
    for (size_t byte = bits / 8; byte < self->n / 8; byte++)
        self->string[byte] = self->string[byte - bits / 8];
    for (size_t byte = 0; byte < row_bytes; byte++) {
        uint64_t eight = 0;
        for (size_t row = CLASSES; row--;)
            eight = 2 * eight + self->spread[self->string[row * row_bytes + byte]];
        memcpy(octets + 8 * byte, &eight, sizeof eight);
    }
}

SPECIALISED void split_in_four(const complexes *from, size_t apart, const block_roots *roots,
                               complexes parts[4]) {
    complexes a = from[0], b = times(from[apart], roots->once);
    complexes c = times(from[2 * apart], roots->twice), d = times(from[3 * apart], roots->thrice);
    parts[0] = plus(plus(a, c), plus(b, d));
    parts[1] = minus_i_times(minus(a, c), minus(b, d));
    parts[2] = minus(plus(a, c), plus(b, d));
    parts[3] = plus_i_times(minus(a, c), minus(b, d));
}

SPECIALISED void split_block(complexes *values, size_t quarter, block_roots roots) {
    for (complexes *at = values; at < values + quarter; at++) {
        complexes parts[4];
        split_in_four(at, quarter, &roots, parts);
        for (size_t part = 0; part < 4; part++) at[part * quarter] = parts[part];
    }
}

SPECIALISED f64v add_power(f64v sum, complexes value) {
    return multiply_add(value.real, value.real,
                        multiply_add(value.imaginary, value.imaginary, sum));
}

/* Of a last split, only the first and last parts lie within n/4 of frequency 0. Frequency n/4
 * itself is the second part of the very first block, which `add_spectra` sees to. */
SPECIALISED walk add_last_block(const complexes *values, walk at) {
    complexes parts[4];
    split_in_four(values, 1, at.roots, parts);
    at.powers[0] = add_power(at.powers[0], parts[0]);
    at.powers[1] = add_power(at.powers[1], parts[3]);
    return (walk){at.roots + 1, at.powers + 2};
}

static walk add_block(complexes *values, size_t size, walk at) {
    if (size == 4) return add_last_block(values, at);
    if (size == 16) {
        split_block(values, 4, *at.roots++);
        for (size_t part = 0; part < 4; part++) at = add_last_block(values + 4 * part, at);
        return at;
    }
    split_block(values, size / 4, *at.roots++);
    for (size_t part = 0; part < 4; part++) at = add_block(values + part * size / 4, size / 4, at);
    return at;
}

static void look_up_classes(const transform *self, size_t group) {
    const complexes *table = self->tables + 256 * group;
    const uint8_t *first = self->octets[0], *second = self->octets[1];
    complexes *restrict values = self->values;
    const size_t size = self->length / top_blocks(self);
    if (size == self->length) {
        for (size_t j = 0; j < size; j++)
            values[j] = plus_i_times(table[first[j]], table[second[j]]);
        return;
    }
    const complexes roots = roots_of(group * REAL_LANES, size, self->n);
    for (size_t j = 0; j < size; j++) {
        complexes a = plus_i_times(table[first[j]], table[second[j]]);
        complexes b = times(plus_i_times(table[first[size + j]], table[second[size + j]]), roots);
        values[j] = plus(a, b);
        values[size + j] = minus(a, b);
    }
}

/* Returns the power at frequency n/4. */
static double add_spectra(const transform *self) {
    const size_t size = self->length / top_blocks(self);
    walk at = {self->roots, self->powers};
    double quarter_power = 0;
    for (size_t group = 0; group < GROUPS; group++) {
        look_up_classes(self, group);
        for (size_t start = 0; start < self->length; start += size)
            at = add_block(self->values + start, size, at);
        if (group) continue;
        const complexes *first = self->values; /* whose roots are 1, in the first lane */
        complexes value = minus_i_times(minus(first[0], first[2]), minus(first[1], first[3]));
        quarter_power = add_power(same_reals(0), value)[0];
    }
    return quarter_power;
}

EXPORT size_t fourier3_bytes(size_t bits) { return lay_out(0, bits, &(transform){0}) + LINE_BYTES; }

/* Adds to powers[f], for f from 1 to n/4, the squared magnitude of coefficient f of each string.
 * powers[0] means nothing. `bits` is a power of two, and at least 8. */
EXPORT void fourier3_add_powers(stream *words, size_t strings, size_t bits, int r, int s,
                                double *powers, uint8_t *memory) {
    field_reader reader = field_reader_of(words, r, s);
    transform self;
    lay_out((workspace)memory, bits, &self);
    prepare(&self);
    for (size_t done = 0; done < strings; done += 2) {
        read_octets(&self, &reader, bits, self.octets[0]);
        if (done + 1 < strings) read_octets(&self, &reader, bits, self.octets[1]);
        else memset(self.octets[1], 0, self.length); /* a constant has power at 0 alone */
        powers[self.n / 4] += add_spectra(&self) / 2;
    }
    visit_blocks(&self, fold_powers, powers);
}
