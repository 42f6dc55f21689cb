package io.hakes.client;

import java.io.FileNotFoundException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request, ready to be sent any number of times.
 *
 * @param operation its name in observations
 * @param changes whether it changes anything, and so must not be repeated while an earlier attempt could still land
 * @param body JSON, or empty
 * @param stream a backup, in place of {@code body}, or no body for a call that fetches one. No time limit then applies.
 */
record Call(
        String operation,
        boolean changes,
        String method,
        String path,
        byte[] body,
        @Nullable BodyPublisher stream) {
    private static final byte[] NONE = {};

    Call(String operation, boolean changes, String method, String path, byte[] body) {
        this(operation, changes, method, path, body, null);
    }

    static Call download(String operation, String path) {
        return new Call(operation, false, "GET", path, NONE, BodyPublishers.noBody());
    }

    static Call upload(String operation, String path, Path file) throws FileNotFoundException {
        return new Call(operation, true, "POST", path, NONE, BodyPublishers.ofFile(file));
    }

    static Call upload(String operation, String path, Supplier<InputStream> content) {
        return new Call(operation, true, "POST", path, NONE, BodyPublishers.ofInputStream(content));
    }

    static Call get(String operation, String path) {
        return new Call(operation, false, "GET", path, NONE);
    }

    static Call query(String operation, String path, Body body) {
        return new Call(operation, false, "POST", path, Json.write(body));
    }

    static Call change(String operation, String method, String path) {
        return new Call(operation, true, method, path, NONE);
    }

    static Call change(String operation, String method, String path, Body body) {
        return new Call(operation, true, method, path, Json.write(body));
    }

    /** Makes a caller's text one segment of a path. The server judges whether it is a good name. */
    static String segment(String name) {
        if (name.isEmpty() || name.equals(".") || name.equals("..")) {
            throw new IllegalArgumentException("'" + name + "' is not a valid name");
        }
        return escape(name);
    }

    /** Escapes a text for a path or a query string. */
    static String escape(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("+", "%20");
    }
}
