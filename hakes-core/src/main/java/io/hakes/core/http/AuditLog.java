package io.hakes.core.http;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

/** Logs who has changed what, and whose calls were refused. Callers' text is written as JSON strings. */
public final class AuditLog {

    private static final Logger LOG = LoggerFactory.getLogger("io.hakes.audit");

    /** A key that was made through the API, which a mistaken call may carry in its path. */
    private static final Pattern SECRET = Pattern.compile(Pattern.quote(KeyAuthority.PREFIX) + "[A-Za-z0-9_-]{43}");

    private static final int LONGEST_TEXT = 400;

    /** Anyone can be refused, and must not be able to fill the disk in that way. */
    private static final RateLimit OF_STRANGERS = new RateLimit(100);

    private static final RateLimit OF_KEYS = new RateLimit(1000);
    private static final RateLimit OF_RATES = new RateLimit(1);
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

    /** The same for a step that emits nothing. */
    public static Mono<Void> change(Mono<Void> step, String what) {
        return change(step.thenReturn(what), done -> done).then();
    }

    /** Returns text as it may stand in a line of the log. */
    public static String quote(String text) {
        String safe = SECRET.matcher(text).replaceAll("(a key)");
        return JsonMapper.shared().writeValueAsString(safe.substring(0, Math.min(safe.length(), LONGEST_TEXT)));
    }

    static void refused(@Nullable Caller caller, String reason) {
        log(caller == null ? OF_STRANGERS : OF_KEYS, caller, reason);
    }

    static void throttled(Caller caller, String reason) {
        log(OF_RATES, caller, reason);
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
