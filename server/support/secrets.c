#include "support/secrets.h"

#include <nettle/sha2.h>
#include <unistd.h>

static const char hex_digits[] = "0123456789abcdef";

bool secrets_random_hex(char *text, size_t size) {
    if (getentropy(text, size - 1) != 0)
        return false;
    for (size_t i = 0; i + 1 < size; i++)
        text[i] = hex_digits[text[i] & 15];
    text[size - 1] = '\0';
    return true;
}

digest secrets_hash(const void *bytes, size_t size) {
    struct sha256_ctx state;
    uint8_t sum[SHA256_DIGEST_SIZE];
    sha256_init(&state);
    sha256_update(&state, size, bytes);
    sha256_digest(&state, sizeof sum, sum);
    digest result = {0};
    for (size_t i = 0; i < sizeof sum; i++) {
        result.hex[2 * i] = hex_digits[sum[i] >> 4];
        result.hex[2 * i + 1] = hex_digits[sum[i] & 15];
    }
    return result;
}
