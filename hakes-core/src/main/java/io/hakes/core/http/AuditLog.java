package io.hakes.core.http;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

/**
 * Logs who has changed what, and whose requests were refused. Text that comes from a caller is written as a JSON
 * string.
 */
public final class AuditLog {

    private static final Logger LOG = LoggerFactory.getLogger("io.hakes.audit");

    /** Matches a key that was created through the API, which a mistaken request may carry in its path. */
    private static final Pattern SECRET = Pattern.compile(Pattern.quote(KeyAuthority.PREFIX) + "[A-Za-z0-9_-]{43}");

    private static final int LONGEST_TEXT = 400;

    /** Refusals are logged at a limited rate, since anyone can cause them and could otherwise fill the disk. */
    private static final RateLimit ANONYMOUS_REFUSALS = new RateLimit(100);

    private static final RateLimit KEY_REFUSALS = new RateLimit(1000);
    private static final RateLimit THROTTLED_REFUSALS = new RateLimit(1);
    private static final AtomicLong UNLOGGED = new AtomicLong();

    private AuditLog() {}

    /** Logs the change that a step of a request makes, if it succeeds. */
    public static <T> Mono<T> change(Mono<T> step, Function<T, @Nullable String> description) {
        return Caller.with(caller -> step.doOnNext(outcome -> {
            if (description.apply(outcome) instanceof String what) {
                LOG.info("Key {} {}", quote(caller.name()), what);
            }
        }));
    }

    /** Logs the change of a step that emits nothing, if it succeeds. */
    public static Mono<Void> change(Mono<Void> step, String what) {
        return change(step.thenReturn(what), done -> done).then();
    }

    /** Makes text safe for the log: removes keys, truncates it and quotes it. */
    public static String quote(String text) {
        String safe = SECRET.matcher(text).replaceAll("(a key)");
        return JsonMapper.shared().writeValueAsString(safe.substring(0, Math.min(safe.length(), LONGEST_TEXT)));
    }

    static void refused(@Nullable Caller caller, String reason) {
        log(caller == null ? ANONYMOUS_REFUSALS : KEY_REFUSALS, caller, reason);
    }

    static void throttled(Caller caller, String reason) {
        log(THROTTLED_REFUSALS, caller, reason);
    }

    private static void log(RateLimit lines, @Nullable Caller caller, String reason) {
        if (!lines.tryAcquire()) {
            UNLOGGED.incrementAndGet();
            return;
        }
        long skipped = UNLOGGED.getAndSet(0);
        LOG.info(
                "Refused {}: {}{}",
                caller == null ? "a caller with no valid key" : "key " + quote(caller.name()),
                quote(reason),
                skipped == 0 ? "" : " (" + skipped + " refusals before it were not logged)");
    }
}
