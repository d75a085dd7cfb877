#include "kernels/bits/bit_string.h"

/* Fills each of `rows` rows with n signs, +1 for a 1 and -1 for a 0, from `fields` fields.
 * n is a multiple of 8. */
EXPORT void fourier3_read_signs(stream *words, size_t rows, size_t fields, int r, int s, size_t n,
                                uint8_t *string, double *signs) {
    field_reader reader = field_reader_of(words, r, s);
    double signs_of[16][4];
    for (int nibble = 0; nibble < 16; nibble++)
        for (int bit = 0; bit < 4; bit++) signs_of[nibble][bit] = nibble << bit & 8 ? 1 : -1;
    while (rows--) {
        read_bit_string(&reader, fields, string);
        for (size_t byte = 0; byte < n / 8; byte++, signs += 8) {
            uint8_t bits = string[byte];
            memcpy(signs, signs_of[bits >> 4], sizeof *signs_of);
            memcpy(signs + 4, signs_of[bits & 15], sizeof *signs_of);
        }
    }
}

/* Each row holds the n/2 + 1 complex coefficients of a real transform. Adds the squared
 * magnitudes of coefficients 1 to n/4 to `powers`. */
EXPORT void fourier3_add_powers(const double *spectra, size_t rows, size_t n, double *powers) {
    for (; rows--; spectra += n + 2)
        for (size_t index = 0; index < n / 4; index++) {
            double real = spectra[2 * index + 2], imaginary = spectra[2 * index + 3];
            powers[index] += real * real + imaginary * imaginary;
        }
}
