package io.hakes.server.compat;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.Range;
import io.lettuce.core.RedisClient;
import io.lettuce.core.XAddArgs;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** A cluster's keys in Redis, less the leases. As JSON it loads into any Redis, which an RDB file does not. */
record RedisDump(
        Map<String, Map<String, String>> hashes,
        Map<String, Map<String, Double>> sortedSets,
        Map<String, List<Entry>> streams) {

    record Entry(String id, Map<String, byte[]> fields) {}

    static RedisDump of(String url) {
        RedisDump dump = new RedisDump(new TreeMap<>(), new TreeMap<>(), new TreeMap<>());
        connected(
                url,
                redis -> redis.keys("*").stream()
                        .filter(key -> !key.equals("hakes:nodes"))
                        .forEach(key -> dump.add(redis, key)));
        return dump;
    }

    /** Returns the streams of the collections' logs, by key. */
    Map<String, List<Entry>> logs() {
        Map<String, List<Entry>> logs = new TreeMap<>(streams);
        logs.remove("hakes:changes");
        return logs;
    }

    void loadInto(String url) {
        connected(url, redis -> {
            hashes.forEach(
                    (key, fields) -> fields.forEach((field, text) -> redis.hset(key, field, text.getBytes(UTF_8))));
            sortedSets.forEach(
                    (key, scores) -> scores.forEach((member, score) -> redis.zadd(key, score, member.getBytes(UTF_8))));
            streams.forEach((key, entries) ->
                    entries.forEach(entry -> redis.xadd(key, new XAddArgs().id(entry.id()), entry.fields())));
        });
    }

    private void add(RedisCommands<String, byte[]> redis, String key) {
        switch (redis.type(key)) {
            case "hash" -> {
                hashes.put(key, new TreeMap<>());
                redis.hgetall(key).forEach((field, value) -> hashes.get(key).put(field, new String(value, UTF_8)));
            }
            case "zset" -> {
                sortedSets.put(key, new LinkedHashMap<>());
                redis.zrangeWithScores(key, 0, -1)
                        .forEach(member ->
                                sortedSets.get(key).put(new String(member.getValue(), UTF_8), member.getScore()));
            }
            case "stream" ->
                streams.put(
                        key,
                        redis.xrange(key, Range.unbounded()).stream()
                                .map(message -> new Entry(message.getId(), message.getBody()))
                                .toList());
            default -> throw new IllegalStateException(key + " is of a type that a dump cannot hold yet");
        }
    }

    private static void connected(String url, Consumer<RedisCommands<String, byte[]>> work) {
        try (RedisClient client = RedisClient.create(url);
                var connection = client.connect(RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE))) {
            work.accept(connection.sync());
        }
    }
}
