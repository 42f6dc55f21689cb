package io.hakes.core.redis;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisException;
import io.lettuce.core.resource.ClientResources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.redis.connection.ReactiveRedisConnection;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.ReactiveRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.data.redis.serializer.RedisSerializationContext;
import org.springframework.data.redis.serializer.RedisSerializer;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * A process's connection to Redis, which runs the Lua scripts. Every operation except reading a stream is a script, and
 * is therefore atomic. Safe on any thread.
 */
public final class RedisScripts implements AutoCloseable {
    private static final Script PROBE = Script.named("probe");
    private static final int LOGIN_ATTEMPTS = 5;

    /** A script from the class path. It returns a flat list of strings. */
    record Script(RedisScript<List<byte[]>> lua) {
        @SuppressWarnings("unchecked") // Class literals have no type arguments.
        static Script named(String name) {
            try {
                String text = new ClassPathResource(name + ".lua", RedisScripts.class)
                        .getContentAsString(StandardCharsets.UTF_8);
                return new Script(RedisScript.of(text, (Class<List<byte[]>>) (Class<?>) List.class));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private final RedisSockets sockets = new RedisSockets(RedisClientFactory.TIMEOUT);
    private final ClientResources resources;
    private final LettuceConnectionFactory factory;
    private final ReactiveRedisTemplate<String, byte[]> template;
    private final StreamReadPool streams;
    private final long largestArgument;

    /** Connects, or throws. */
    public RedisScripts(String text) {
        RedisUrl url = RedisUrl.parse(text);
        ClientOptions options = RedisClientFactory.options(url);
        resources = RedisClientFactory.resources(sockets);
        factory = RedisClientFactory.factory(url, options, resources);
        streams = new StreamReadPool(RedisClientFactory.factory(url, options, resources));
        template = new ReactiveRedisTemplate<>(
                factory,
                RedisSerializationContext.<String, byte[]>newSerializationContext(RedisSerializer.byteArray())
                        .key(RedisSerializer.string())
                        .build());
        try {
            factory.start();
            // Spring blocks to make the shared connection on its first use, which must not be on an event loop.
            connect();
        } catch (RuntimeException e) {
            close();
            throw ErrorCode.UNAVAILABLE.because("cannot use Redis at " + url + ": " + describeFailure(e), e);
        }
        ReactiveRedisConnection connection = factory.getReactiveConnection();
        RedisConfigCheck settings = new RedisConfigCheck(connection.serverCommands());
        settings.warnOfRisks();
        largestArgument = settings.largestArgument();
    }

    /** Runs a script. An argument that is not a byte array is sent as its string form. */
    Mono<List<byte[]>> run(Script script, List<String> keys, List<?> arguments) {
        List<byte[]> encoded = arguments.stream()
                .map(each ->
                        each instanceof byte[] bytes ? bytes : each.toString().getBytes(StandardCharsets.UTF_8))
                .toList();
        int largest = encoded.stream().mapToInt(bytes -> bytes.length).max().orElse(0);
        if (largest > largestArgument) {
            return Mono.error(ErrorCode.LIMIT_EXCEEDED.because("the write needs a value of " + largest
                    + " bytes in Redis, whose proto-max-bulk-len and client-query-buffer-limit allow "
                    + largestArgument + "; send less at once"));
        }
        return template.execute(script.lua(), keys, encoded)
                .singleOrEmpty()
                .defaultIfEmpty(List.of())
                .doOnError(error -> HakesException.describe(error).contains("READONLY"), _ -> sockets.reopen())
                .onErrorMap(RedisScripts::unavailable)
                // Continue off Lettuce's event loop, which every command of this process shares.
                .publishOn(Schedulers.parallel());
    }

    StreamReadPool streams() {
        return streams;
    }

    static String text(byte[] reply) {
        return new String(reply, StandardCharsets.UTF_8);
    }

    static long number(byte[] reply) {
        return Long.parseLong(text(reply));
    }

    static HakesException unavailable(Throwable error) {
        return ErrorCode.UNAVAILABLE.because("Redis is unavailable: " + HakesException.describe(error), error);
    }

    /** Tells whether a command failed without a reply, in which case Redis may have run it, or may still do so. */
    static boolean isUnanswered(Throwable error) {
        return error.getCause() != null
                && !(NestedExceptionUtils.getMostSpecificCause(error) instanceof RedisCommandExecutionException);
    }

    @Override
    public void close() {
        streams.close();
        factory.destroy();
        resources.shutdown(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    /**
     * Connects, with a few retries for one case: if a refused login closes the socket before Lettuce has checked it,
     * the reason for the refusal is lost.
     */
    private void connect() {
        for (int attempt = 1; attempt < LOGIN_ATTEMPTS; attempt++) {
            try {
                probe();
                return;
            } catch (RuntimeException e) {
                if (!describeFailure(e).contains("RedisHandshakeHandler not registered")) {
                    throw e;
                }
            }
        }
        probe();
    }

    private void probe() {
        List<byte[]> refused =
                template.execute(PROBE.lua(), List.of("hakes:probe")).blockLast();
        if (refused != null && !refused.isEmpty()) {
            throw ErrorCode.UNAVAILABLE.because("it refuses " + text(refused.getFirst()) + " ("
                    + text(refused.getLast()) + "); it must be 6.2 or newer, and allow what docs/redis.md lists");
        }
    }

    /**
     * Describes why connecting failed. After trying several servers, Lettuce keeps the reasons as suppressed
     * exceptions.
     */
    private static String describeFailure(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            for (Throwable attempt : cause.getSuppressed()) {
                if (attempt instanceof RedisException) {
                    return describeFailure(attempt);
                }
            }
        }
        String reason = HakesException.describe(error);
        return reason.contains("NOAUTH") ? "it wants a password, and the URL has none" : reason;
    }
}
