#include "http/tls.h"

#include <errno.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "support/files.h"

enum { LONGEST_CHAIN = 16 };

/* A handshake may still be using a replaced one, so each is kept until the end: a few kilobytes
 * for each renewal. */
typedef struct credentials {
    struct credentials *replaced;
    buffer certificate_pem;
    gnutls_pcert_st chain[LONGEST_CHAIN];
    unsigned chain_length;
    gnutls_privkey_t key;
} credentials;

static credentials *_Atomic current;

static void credentials_free(credentials *self) {
    for (unsigned i = 0; i < self->chain_length; i++)
        gnutls_pcert_deinit(&self->chain[i]);
    if (self->key)
        gnutls_privkey_deinit(self->key);
    buffer_free(&self->certificate_pem);
    free(self);
}

static bool read_pem(const char *flag, const char *path, buffer *out, message *error) {
    return file_read(path, out) ||
           message_fail(error, "%s: cannot read %s: %s", flag, path, strerror(errno));
}

static gnutls_datum_t datum_of(const buffer *pem) {
    return (gnutls_datum_t){(unsigned char *)pem->data,
                            pem->size < UINT_MAX ? (unsigned)pem->size : 0};
}

/* Only this way in checks that the key is the certificate's. */
static int check_pair(const gnutls_datum_t *certificate, const gnutls_datum_t *key) {
    gnutls_certificate_credentials_t trial;
    int status = gnutls_certificate_allocate_credentials(&trial);
    if (status < 0)
        return status;
    status = gnutls_certificate_set_x509_key_mem(trial, certificate, key, GNUTLS_X509_FMT_PEM);
    gnutls_certificate_free_credentials(trial);
    return status;
}

/* Returns GnuTLS's status, which is negative for a failure. */
static int parse(credentials *self, const buffer *key_pem) {
    gnutls_datum_t certificate = datum_of(&self->certificate_pem), key = datum_of(key_pem);
    unsigned length = LONGEST_CHAIN;
    int status = check_pair(&certificate, &key);
    if (status >= 0)
        status = gnutls_pcert_list_import_x509_raw(self->chain, &length, &certificate,
                                                   GNUTLS_X509_FMT_PEM, GNUTLS_X509_CRT_LIST_SORT);
    if (status < 0)
        return status;
    self->chain_length = length;
    status = gnutls_privkey_init(&self->key);
    if (status < 0)
        return status;
    return gnutls_privkey_import_x509_raw(self->key, &key, GNUTLS_X509_FMT_PEM, NULL, 0);
}

static bool fill(credentials *self, const char *certificate_path, const char *key_path,
                 message *error) {
    buffer key_pem = {0};
    bool read = read_pem("--tls-cert", certificate_path, &self->certificate_pem, error) &&
                read_pem("--tls-key", key_path, &key_pem, error);
    int status = read ? parse(self, &key_pem) : 0;
    buffer_free(&key_pem);
    if (status < 0)
        return message_fail(
            error,
            "cannot use the TLS files: %s must be a PEM certificate, and %s its PEM key "
            "with no passphrase. %s",
            certificate_path, key_path, gnutls_strerror(status));
    return read;
}

static bool is_same(const credentials *one, const credentials *other) {
    const buffer *a = &one->certificate_pem, *b = &other->certificate_pem;
    return a->size == b->size && a->size > 0 && memcmp(a->data, b->data, a->size) == 0;
}

bool tls_load(const char *certificate_path, const char *key_path, message *error) {
    credentials *old = atomic_load(&current);
    credentials *fresh = calloc(1, sizeof *fresh);
    if (!fresh)
        return message_fail(error, "%s", strerror(ENOMEM));
    fresh->replaced = old;
    bool valid = fill(fresh, certificate_path, key_path, error);
    if (valid && !(old && is_same(old, fresh)))
        atomic_store(&current, fresh);
    else
        credentials_free(fresh);
    return valid;
}

void tls_unload(void) {
    for (credentials *each = atomic_exchange(&current, NULL), *next; each; each = next) {
        next = each->replaced;
        credentials_free(each);
    }
}

int tls_choose_certificate(gnutls_session_t session, const gnutls_datum_t *issuers,
                           int issuer_count, const gnutls_pk_algorithm_t *algorithms,
                           int algorithm_count, gnutls_pcert_st **chain, unsigned *chain_length,
                           gnutls_privkey_t *key) {
    (void)session, (void)issuers, (void)issuer_count, (void)algorithms, (void)algorithm_count;
    credentials *chosen = atomic_load(&current);
    *chain = chosen->chain;
    *chain_length = chosen->chain_length;
    *key = chosen->key;
    return 0;
}

void tls_send(gnutls_session_t session, const void *bytes, size_t size) {
    gnutls_record_send(session, bytes, size);
}
