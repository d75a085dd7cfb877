/* Powers and compositions of polynomials mod (f, p), for p = 2^61 - 1, in exact arithmetic.
 *
 * As p = 3 mod 4 and p + 1 = 2^61, GF(p)[i] has an FFT of every size that we need, with roots of
 * unity whose inverse is their conjugate. A polynomial mod x^(2n) + 1 is held as n Gaussian
 * coefficients mod x^n - i. FLINT's wheels lack its own small-prime FFT, and are far slower. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define EXPORT

enum { BITS = 61, PRODUCTS_PER_SUM = 32 };
static const uint64_t P = (UINT64_C(1) << BITS) - 1;

typedef unsigned __int128 wide;
/* Every value is in [0, p]: p stands for 0 until a result is stored. */
typedef struct {
    uint64_t re, im;
} gaussian;

typedef struct ring {
    size_t degree, size; /* `size` Gaussian coefficients hold a whole product */
    gaussian *roots, *modulus, *reciprocal, *factor, *work;
    uint64_t *product, *quotient;
} ring;

static inline uint64_t fold(uint64_t a) { return (a & P) + (a >> BITS); }
static inline uint64_t add(uint64_t a, uint64_t b) { return fold(a + b); }
static inline uint64_t subtract(uint64_t a, uint64_t b) { return fold(a + P - b); }

/* For a <= 2p^2. */
static inline uint64_t reduce(wide a) {
    uint64_t once = fold(((uint64_t)a & P) + (uint64_t)(a >> BITS));
    return once >= P ? once - P : once;
}

static inline gaussian times(gaussian a, gaussian b) {
    return (gaussian){reduce((wide)a.re * b.re + (wide)a.im * (P - b.im)),
                      reduce((wide)a.re * b.im + (wide)a.im * b.re)};
}

static inline gaussian conjugate(gaussian a) { return (gaussian){a.re, P - a.im}; }

/* A root of unity of order 2^bits, of which i is the power 2^(bits - 2). */
static gaussian root_of_unity(int bits) {
    /* (-15 + 8i)/17, which has order 2^61. */
    gaussian root = {UINT64_C(1627653888856725141), UINT64_C(1898929536999512666)};
    for (int order = BITS; order > bits; order--)
        root = times(root, root);
    return root;
}

/* Node k splits x^n - w^2 into x^(n/2) - w and x^(n/2) + w, nodes 2k and 2k + 1; w is roots[k]. */
static void fill_roots(gaussian *roots, size_t size) {
    for (int level = 0; (size_t)1 << level < size; level++) {
        gaussian *row = roots + ((size_t)1 << level);
        row[0] = root_of_unity(level + 3);
        for (int bit = 0; bit < level; bit++) {
            gaussian turn = root_of_unity(bit + 2);
            for (size_t j = 0; j < (size_t)1 << bit; j++)
                row[((size_t)1 << bit) + j] = times(row[j], turn);
        }
    }
}

static void forward(const gaussian *roots, gaussian *values, size_t size) {
    for (size_t half = size / 2, node = 1; half; half /= 2)
        for (gaussian *block = values; block < values + size; block += 2 * half) {
            gaussian root = roots[node++];
            for (size_t j = 0; j < half; j++) {
                gaussian a = block[j], b = times(block[half + j], root);
                block[j] = (gaussian){add(a.re, b.re), add(a.im, b.im)};
                block[half + j] = (gaussian){subtract(a.re, b.re), subtract(a.im, b.im)};
            }
        }
}

/* The inverse of `forward`, times `size`. */
static void backward(const gaussian *roots, gaussian *values, size_t size) {
    for (size_t half = 1; half < size; half *= 2) {
        size_t node = size / (2 * half);
        for (gaussian *block = values; block < values + size; block += 2 * half) {
            gaussian root = conjugate(roots[node++]);
            for (size_t j = 0; j < half; j++) {
                gaussian a = block[j], b = block[half + j];
                block[j] = (gaussian){add(a.re, b.re), add(a.im, b.im)};
                block[half + j] =
                    times((gaussian){subtract(a.re, b.re), subtract(a.im, b.im)}, root);
            }
        }
    }
}

/* The transform of a polynomial of at most 2 * size coefficients. */
static void transform(const ring *self, gaussian *values, size_t size, const uint64_t *terms,
                      size_t count) {
    for (size_t j = 0; j < size; j++)
        values[j] = (gaussian){j < count ? terms[j] : 0, size + j < count ? terms[size + j] : 0};
    forward(self->roots, values, size);
}

/* Multiplies the transform in `work` by another, and writes the product's 2 * size terms. */
static void convolve(ring *self, const gaussian *other, size_t size, uint64_t *terms) {
    gaussian *work = self->work;
    for (size_t j = 0; j < size; j++)
        work[j] = times(work[j], other[j]);
    backward(self->roots, work, size);
    uint64_t inverse_size = (P + 1) / size;
    for (size_t j = 0; j < size; j++) {
        terms[j] = reduce((wide)work[j].re * inverse_size);
        terms[size + j] = reduce((wide)work[j].im * inverse_size);
    }
}

/* value = value * other mod f by Barrett's method, `other` being a transform; NULL squares. */
static void multiply(ring *self, uint64_t *value, const gaussian *other) {
    size_t degree = self->degree, size = self->size;
    uint64_t *product = self->product, *quotient = self->quotient;
    transform(self, self->work, size, value, degree);
    convolve(self, other ? other : self->work, size, product);
    transform(self, self->work, size, product + degree, degree - 1);
    convolve(self, self->reciprocal, size, quotient);
    /* The remainder is short, so quotient * f is needed only mod x^size + 1. */
    transform(self, self->work, size / 2, quotient + degree - 1, degree - 1);
    convolve(self, self->modulus, size / 2, quotient);
    for (size_t j = 0; j < degree; j++)
        value[j] = subtract(subtract(product[j], product[size + j]), quotient[j]);
}

EXPORT void ring_destroy(ring *self) {
    free(self->roots);
    free(self->product);
    free(self);
}

/* `modulus` is monic, of degree >= 2; `reciprocal` is x^(2 * degree - 1) div modulus. */
EXPORT ring *ring_create(const uint64_t *modulus, const uint64_t *reciprocal, size_t degree) {
    ring *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    size_t size = 2;
    while (size < degree)
        size *= 2;
    *self = (ring){.degree = degree,
                   .size = size,
                   .roots = calloc(5 * size, sizeof(gaussian)),
                   .product = calloc(4 * size, sizeof(uint64_t))};
    if (!self->roots || !self->product) {
        ring_destroy(self);
        return NULL;
    }
    self->modulus = self->roots + size;
    self->reciprocal = self->roots + 2 * size;
    self->factor = self->roots + 3 * size;
    self->work = self->roots + 4 * size;
    self->quotient = self->product + 2 * size;
    fill_roots(self->roots, size);
    memcpy(self->product, modulus, (degree + 1) * sizeof *modulus);
    self->product[0] = subtract(self->product[0], self->product[size]);
    transform(self, self->modulus, size / 2, self->product, size);
    transform(self, self->reciprocal, size, reciprocal, degree);
    return self;
}

/* For each bit in turn: squares `value`, and multiplies it by `base` where the bit is '1'. */
EXPORT void ring_power(ring *self, uint64_t *value, const uint64_t *base, const char *bits) {
    transform(self, self->factor, self->size, base, self->degree);
    for (; *bits; bits++) {
        multiply(self, value, NULL);
        if (*bits == '1')
            multiply(self, value, self->factor);
    }
}

static uint64_t dot(const uint64_t *a, const uint64_t *b, size_t count) {
    uint64_t total = 0;
    for (size_t start = 0; start < count; start += PRODUCTS_PER_SUM) {
        size_t end = start + PRODUCTS_PER_SUM < count ? start + PRODUCTS_PER_SUM : count;
        wide sum = total;
#pragma GCC unroll 8
        for (size_t j = start; j < end; j++)
            sum += (wide)a[j] * b[j];
        total = reduce((sum & P) + (sum >> BITS));
    }
    return total;
}

/* value = outer(inner) mod f, by Brent and Kung's baby and giant steps. False without memory. */
EXPORT bool ring_compose(ring *self, uint64_t *value, const uint64_t *outer,
                         const uint64_t *inner) {
    size_t degree = self->degree, steps = 1;
    while (steps * steps < degree)
        steps++;
    size_t blocks = (degree + steps - 1) / steps;
    uint64_t *powers = malloc((steps + blocks) * degree * sizeof *powers);
    if (!powers)
        return false;
    uint64_t *sums = powers + steps * degree;

    transform(self, self->factor, self->size, inner, degree);
    memset(value, 0, degree * sizeof *value);
    value[0] = 1;
    for (size_t step = 0; step < steps; step++) {
        for (size_t j = 0; j < degree; j++)
            powers[j * steps + step] = value[j];
        multiply(self, value, self->factor);
    }
    for (size_t j = 0; j < degree; j++)
        for (size_t block = 0; block < blocks; block++) {
            size_t left = degree - block * steps;
            sums[block * degree + j] =
                dot(outer + block * steps, powers + j * steps, left < steps ? left : steps);
        }
    transform(self, self->factor, self->size, value, degree);
    memcpy(value, sums + (blocks - 1) * degree, degree * sizeof *value);
    for (size_t block = blocks - 1; block--;) {
        multiply(self, value, self->factor);
        for (size_t j = 0; j < degree; j++)
            value[j] = add(value[j], sums[block * degree + j]);
    }
    free(powers);
    return true;
}
