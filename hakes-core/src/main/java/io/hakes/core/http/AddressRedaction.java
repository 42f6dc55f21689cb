package io.hakes.core.http;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.regex.Pattern;

/**
 * Removes the nodes' addresses from the errors that a key sees if it is limited to collections or a tenant. Such a key
 * cannot read them in {@code /v1/cluster} either. A message must name a node by its URL, and put any cause after it.
 */
public final class AddressRedaction {
    /** A URL, with the cause that follows it, since a network error repeats the host in many forms. */
    private static final Pattern ADDRESS = Pattern.compile("(?is)https?://\\S*[^\\s:,;](?:(?: failed)?: .*)?");

    private AddressRedaction() {}

    public static String redact(String message) {
        return ADDRESS.matcher(message).replaceAll("[hidden]");
    }

    /** Redacts a failure of the server. A client's error is left alone, since it may quote an id that is a URL. */
    static Throwable redactFailure(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (HakesException.first(cause) instanceof HakesException known) {
                ErrorCode code = known.code();
                String message = String.valueOf(known.getMessage());
                return code.status() >= 500 && ADDRESS.matcher(message).find() ? code.because(redact(message)) : error;
            }
        }
        return error;
    }
}
