package io.hakes.gateway.embed;

/**
 * The failure of one call to an embedding endpoint. Its message is the end of a sentence that starts with the
 * embedder's name, and never contains the API key.
 */
final class CallFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    enum Kind {
        /** The endpoint works, but does not take this input. */
        REFUSED,
        /** The same call may succeed a little later. */
        TRANSIENT,
        /** Repeating the call at once would not help. */
        FINAL
    }

    private final Kind kind;

    CallFailure(Kind kind, String message) {
        super(message, null, false, false);
        this.kind = kind;
    }

    static boolean is(Kind kind, Throwable error) {
        return error instanceof CallFailure failure && failure.kind == kind;
    }
}
