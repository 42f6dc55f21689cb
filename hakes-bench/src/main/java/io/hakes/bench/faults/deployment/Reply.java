package io.hakes.bench.faults.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The outcome of an HTTP request. A status below 100 means that there was no response, and the body is the cause. */
public record Reply(int status, byte[] body) {
    /** There was no connection, so the server has not seen the request. */
    public static final int NOT_SENT = 0;

    /** The connection broke. */
    public static final int BROKEN = 1;

    /** The server did not respond for longer than any fault lasts. */
    public static final int TIMED_OUT = 2;

    static Reply none(int status, Object cause) {
        return new Reply(status, cause.toString().getBytes(UTF_8));
    }

    public boolean isOk() {
        return status / 100 == 2;
    }

    /** Tells whether this is a failure that a fault may cause. */
    public boolean isExpectedUnderFault() {
        return status == NOT_SENT || status == BROKEN || status == 429 || status == 503;
    }

    public boolean contains(String text) {
        return new String(body, UTF_8).contains(text);
    }

    /** Throws unless it is a success. */
    public JsonNode json() {
        if (!isOk()) {
            throw new IllegalStateException("a request was answered with " + this);
        }
        return JsonMapper.shared().readTree(body);
    }

    @Override
    public String toString() {
        return status + " " + new String(body, UTF_8);
    }
}
