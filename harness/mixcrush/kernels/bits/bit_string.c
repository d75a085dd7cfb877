#include "kernels/bits/bit_string.h"

#include "kernels/shared/lanes.h"
#include "kernels/shared/word_bits.h"

/* Eight fields make s whole bytes, so groups of eight are packed apart from each other. */
enum { GROUP_FIELDS = 32, MAX_NARROW_BITS = 7, MAX_MEDIUM_BITS = 15, ZERO_BYTE = 0x80 };

field_reader field_reader_of(stream *words, int r, int s) {
    field_reader reader = {words, r, s, {{0}}};
    for (int byte = 0; byte < 16; byte++) {
        if (s <= MAX_NARROW_BITS) {
            reader.byte_order[0][byte] = (byte < s ? s - 1 - byte : 7 + 2 * s - byte) & 15;
        } else {
            reader.byte_order[0][byte] = byte < (s + 1) / 2 ? (7 - byte) & 15 : ZERO_BYTE;
            reader.byte_order[1][byte] = byte >= s / 2 ? (15 + s / 2 - byte) & 15 : ZERO_BYTE;
        }
    }
    return reader;
}

static void pack_one_by_one(const uint32_t *words, size_t count, int r, int s, uint8_t *string) {
    uint64_t recent = 0;
    for (size_t index = 0, position = 0; index < count; index++, position += s) {
        recent = recent << s | take_bits(words[index], r, s);
        uint64_t bytes = big_endian(recent << (64 - s - position % 8));
        memcpy(string + position / 8, &bytes, sizeof bytes);
    }
}

#ifdef __AVX2__
/* The fields of 16 words, in 16 bits each: words 0-3, 8-11, 4-7 and 12-15. */
static inline __m256i short_fields(const uint32_t *words, int r, int s) {
    __m256i shift = _mm256_set1_epi32(32 - r - s), mask = _mm256_set1_epi32((1 << s) - 1);
    __m256i first = _mm256_srlv_epi32(_mm256_loadu_si256((const __m256i *)words), shift);
    __m256i second = _mm256_srlv_epi32(_mm256_loadu_si256((const __m256i *)words + 1), shift);
    return _mm256_packus_epi32(first & mask, second & mask);
}

/* In each 64 bits, the low half and then the high half, which have `width` bits each. */
static inline __m256i join_halves(__m256i halves, int width) {
    return _mm256_mul_epu32(halves, _mm256_set1_epi64x(1 << width)) | _mm256_srli_epi64(halves, 32);
}

static inline __m256i byte_order(const field_reader *reader, int which) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)reader->byte_order[which]));
}

static inline void store_lanes(uint8_t *string, int lane_bytes, __m256i lanes) {
    _mm_storeu_si128((__m128i *)string, _mm256_castsi256_si128(lanes));
    _mm_storeu_si128((__m128i *)(string + lane_bytes), _mm256_extracti128_si256(lanes, 1));
}

static void pack_narrow(const field_reader *reader, const uint32_t *words, size_t count,
                        uint8_t *string) {
    int r = reader->r, s = reader->s;
    __m256i order = byte_order(reader, 0);
    for (size_t done = 0; done < count; done += 32, string += 4 * s) {
        __m256i fields = _mm256_packus_epi16(short_fields(words + done, r, s),
                                             short_fields(words + done + 16, r, s));
        __m256i twos = _mm256_maddubs_epi16(_mm256_set1_epi16(1 << 8 | 1 << s), fields);
        __m256i fours = _mm256_madd_epi16(twos, _mm256_set1_epi32(1 << 16 | 1 << 2 * s));
        fours = _mm256_permutevar8x32_epi32(fours, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        store_lanes(string, 2 * s, _mm256_shuffle_epi8(join_halves(fours, 4 * s), order));
    }
}

static void pack_medium(const field_reader *reader, const uint32_t *words, size_t count,
                        uint8_t *string) {
    int r = reader->r, s = reader->s, spare = 64 - 4 * s;
    __m256i first = byte_order(reader, 0), second = byte_order(reader, 1);
    /* The factors are signed, so 2^15 is out of reach but its negative is not. */
    __m256i negated_factors = _mm256_set1_epi32(-(1 << s));
    /* With s odd, the second four fields start in the middle of a byte. */
    __m256i shifts = _mm256_setr_epi64x(spare, spare - s % 2 * 4, spare, spare - s % 2 * 4);
    for (size_t done = 0; done < count; done += 16, string += 2 * s) {
        __m256i twos = _mm256_madd_epi16(short_fields(words + done, r, s), negated_factors);
        __m256i fours = join_halves(_mm256_abs_epi32(twos), 2 * s);
        fours = _mm256_sllv_epi64(_mm256_permute4x64_epi64(fours, _MM_SHUFFLE(3, 1, 2, 0)), shifts);
        store_lanes(string, s,
                    _mm256_shuffle_epi8(fours, first) | _mm256_shuffle_epi8(fours, second));
    }
}
#else
/* Each two fields of eight words, as one. */
static inline u32v paired_fields(const uint32_t *words, int r, int s) {
    u32v first = load_words(words), second = load_words(words + LANES);
    const uint32_t mask = (1u << s) - 1;
    return (even_words(first, second) >> (32 - r - s) & mask) << s |
           (odd_words(first, second) >> (32 - r - s) & mask);
}

/* In each 64 bits, the low half and then the high half, which have `width` bits each. */
static inline u64v join_halves(u32v halves, int width) {
    return ((u64v)halves & UINT32_MAX) << width | (u64v)halves >> 32;
}

static inline void store_bits(uint8_t *string, uint64_t bits) {
    bits = big_endian(bits);
    memcpy(string, &bits, sizeof bits);
}

static void pack_narrow(const field_reader *reader, const uint32_t *words, size_t count,
                        uint8_t *string) {
    int r = reader->r, s = reader->s;
    for (size_t done = 0; done < count; done += 16, string += 2 * s) {
        u32v first = paired_fields(words + done, r, s);
        u32v second = paired_fields(words + done + 8, r, s);
        u32v fours = even_words(first, second) << 2 * s | odd_words(first, second);
        u64v eights = join_halves(fours, 4 * s) << (64 - 8 * s);
        store_bits(string, eights[0]);
        store_bits(string + s, eights[1]);
    }
}

static void pack_medium(const field_reader *reader, const uint32_t *words, size_t count,
                        uint8_t *string) {
    int r = reader->r, s = reader->s;
    for (size_t done = 0; done < count; done += 8, string += s) {
        u64v fours = join_halves(paired_fields(words + done, r, s), 2 * s) << (64 - 4 * s);
        store_bits(string, fours[0] | fours[1] >> 4 * s);
        store_bits(string + 8, fours[1] << (64 - 4 * s));
    }
}
#endif

void read_bit_string(const field_reader *reader, size_t fields, uint8_t *string) {
    while (fields) {
        /* Taking what the stream already holds spares it from moving words. */
        size_t ready = stream_peek(reader->words, at_most(fields, GROUP_FIELDS));
        size_t count = fields <= ready ? fields : ready - ready % GROUP_FIELDS;
        const uint32_t *words = stream_take(reader->words, count);
        if (reader->s <= MAX_NARROW_BITS)
            pack_narrow(reader, words, count, string);
        else if (reader->s <= MAX_MEDIUM_BITS)
            pack_medium(reader, words, count, string);
        else
            pack_one_by_one(words, count, reader->r, reader->s, string);
        string += count / 8 * reader->s;
        fields -= count;
    }
}

EXPORT size_t bit_string_bytes(size_t fields, int s) {
    return (fields * s + 7) / 8 + BIT_STRING_SLACK;
}

EXPORT void bit_string_read(stream *words, size_t fields, int r, int s, uint8_t *string) {
    field_reader reader = field_reader_of(words, r, s);
    read_bit_string(&reader, fields, string);
}
