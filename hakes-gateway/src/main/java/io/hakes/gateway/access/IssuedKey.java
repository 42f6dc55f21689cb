package io.hakes.gateway.access;

import io.hakes.core.http.Grant;
import java.time.Instant;

/**
 * A key that was made through the API. Stored as JSON.
 *
 * @param id names it in calls, and is no secret
 * @param name the operator's label, which need not be unique
 * @param hash of the secret. That has 256 random bits, so a fast hash is enough
 * @param grant what it allows
 * @param createdAt when it was made
 */
public record IssuedKey(String id, String name, String hash, Grant grant, Instant createdAt) {}
