package io.hakes.core.error;

import java.util.Locale;

/** Why a request failed. Clients see the name in lower case and rely on it, so never rename one. */
public enum ErrorCode {
    INVALID_REQUEST(400),
    LIMIT_EXCEEDED(400),
    BACKUP_CORRUPT(400),
    BACKUP_TOO_OLD(400),
    BACKUP_TOO_NEW(400),
    UNAUTHORIZED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    COLLECTION_NOT_FOUND(404),
    ALIAS_NOT_FOUND(404),
    POINT_NOT_FOUND(404),
    JOB_NOT_FOUND(404),
    KEY_NOT_FOUND(404),
    PARAMETERS_NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),
    NOT_ACCEPTABLE(406),
    NAME_TAKEN(409),
    JOB_CONFLICT(409),
    INDEX_NOT_BUILT(409),
    BODY_TOO_LARGE(413),
    UNSUPPORTED_MEDIA_TYPE(415),
    OVERLOADED(429),
    INTERNAL(500),
    UNAVAILABLE(503),
    MEMORY_FULL(507),
    /** The caller's cached state of the collection is out of date. The gateway reads it again and retries. */
    STALE(503);

    private final int status;

    ErrorCode(int status) {
        this.status = status;
    }

    /** Returns the HTTP status. */
    public int status() {
        return status;
    }

    public String code() {
        return name().toLowerCase(Locale.ROOT);
    }

    public HakesException because(String detail) {
        return new HakesException(this, detail, null);
    }

    public HakesException because(String detail, Throwable cause) {
        return new HakesException(this, detail, cause);
    }

    public boolean matches(Throwable error) {
        return HakesException.first(error) instanceof HakesException known && known.code() == this;
    }
}
