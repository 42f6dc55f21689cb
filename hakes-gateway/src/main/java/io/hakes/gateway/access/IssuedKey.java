package io.hakes.gateway.access;

import io.hakes.core.http.Grant;
import java.time.Instant;

/**
 * An API key that was created through the API. It is stored as JSON, without its secret.
 *
 * @param id identifies it in requests, and is not secret
 * @param name the operator's label, which need not be unique
 * @param hash the hash of the secret. The secret has 256 random bits, so a fast hash is enough
 * @param grant what it allows
 * @param createdAt when it was created
 */
public record IssuedKey(String id, String name, String hash, Grant grant, Instant createdAt) {}
