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

/** The connection to Redis. Everything but reading a stream is a Lua script, so each operation is atomic. */
public final class Redis implements AutoCloseable {
    private static final Script PING = Script.named("ping");

    /** A script from the class path. It returns a flat list of strings. */
    record Script(RedisScript<List<byte[]>> lua) {
        @SuppressWarnings("unchecked") // Class literals have no type arguments.
        static Script named(String name) {
            try {
                String text =
                        new ClassPathResource(name + ".lua", Redis.class).getContentAsString(StandardCharsets.UTF_8);
                return new Script(RedisScript.of(text, (Class<List<byte[]>>) (Class<?>) List.class));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private final ClientResources resources;
    private final LettuceConnectionFactory factory;
    private final ReactiveRedisTemplate<String, byte[]> template;

    /** Connects, or throws. */
    public Redis(String text) {
        RedisUrl url = RedisUrl.parse(text);
        ClientOptions options = Connections.options(url);
        resources = Connections.resources();
        factory = Connections.factory(url, options, resources);
        template = new ReactiveRedisTemplate<>(
                factory,
                RedisSerializationContext.<String, byte[]>newSerializationContext(RedisSerializer.byteArray())
                        .key(RedisSerializer.string())
                        .build());
        try {
            factory.start();
            template.execute(PING.lua(), List.of("hakes:nodes")).blockLast();
        } catch (RuntimeException e) {
            close();
            throw ErrorCode.UNAVAILABLE.because("cannot use Redis at " + url + ": " + refusal(e), e);
        }
        RiskySettings.warn(connection().serverCommands());
    }

    /** Runs a script. An argument that is not a byte array goes as its text. */
    Mono<List<byte[]>> run(Script script, List<String> keys, List<?> arguments) {
        List<byte[]> encoded = arguments.stream()
                .map(each ->
                        each instanceof byte[] bytes ? bytes : each.toString().getBytes(StandardCharsets.UTF_8))
                .toList();
        return template.execute(script.lua(), keys, encoded)
                .singleOrEmpty()
                .defaultIfEmpty(List.of())
                .onErrorMap(Redis::unavailable)
                // Off Lettuce's event loop, which every command of this process shares.
                .publishOn(Schedulers.parallel());
    }

    /** Returns a connection that the caller closes. Its blocking commands get a socket of their own. */
    ReactiveRedisConnection connection() {
        return factory.getReactiveConnection();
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

    /** Tells whether a call failed with no word from Redis, which may therefore have run it, or may yet. */
    static boolean isUnanswered(Throwable error) {
        return error.getCause() != null
                && !(NestedExceptionUtils.getMostSpecificCause(error) instanceof RedisCommandExecutionException);
    }

    @Override
    public void close() {
        factory.destroy();
        resources.shutdown(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    /** When Lettuce has tried several servers, it keeps the reasons as suppressed exceptions. */
    private static String refusal(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            for (Throwable attempt : cause.getSuppressed()) {
                if (attempt instanceof RedisException) {
                    return refusal(attempt);
                }
            }
        }
        String reason = HakesException.describe(error);
        return reason.contains("NOAUTH") ? "it wants a password, and the URL has none" : reason;
    }
}
