package io.hakes.index.metadata;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;

/** Seeded metadata and filters, drawn from few enough values that they often meet, and rich in edge cases. */
public final class RandomJson {
    static final List<Object> EDGES = List.of(
            true,
            false,
            0L,
            0.0,
            -0.0,
            1L,
            1.0,
            -1L,
            0.5,
            -0.5,
            Double.MIN_VALUE,
            -Double.MIN_VALUE,
            Double.MAX_VALUE,
            -Double.MAX_VALUE,
            1L << 53,
            (1L << 53) + 1,
            (1L << 53) + 2,
            (1L << 53) + 3,
            -(1L << 53) - 1,
            0x1p53,
            -0x1p53,
            0x1p53 + 2,
            Long.MAX_VALUE,
            Long.MAX_VALUE - 1,
            Long.MAX_VALUE - 767,
            Long.MAX_VALUE - 1023,
            Long.MIN_VALUE,
            Long.MIN_VALUE + 1,
            0x1p63,
            -0x1p63,
            Math.nextDown(0x1p63),
            Math.nextDown(-0x1p63),
            "",
            "\0",
            "1",
            "true",
            "a",
            "a\0",
            "a b",
            "a b c",
            "A",
            "\u00e9",
            "\ufffd",
            "\uffff",
            "\ud83d\ude00",
            "2024-01-31",
            "2024-02-01",
            "2024-01-31T10:00:00Z",
            "2024-01-31t10:00:00.000z",
            "2024-01-31T10:00:00.5Z",
            "2024-01-31T10:00:00.45Z",
            "2024-01-31T06:00:00-05:00",
            "2024-01-31 12:00:00+02:00",
            "2024-02-01T00:30:00+14:00",
            "2024-01-31T10:00:00",
            "2024-01-31T11:00+02:00",
            "2024-02-30T10:00:00Z");

    private static final List<String> KEYS = List.of("single", "skewed", "mixed", "mixed.too", "\u00e9");
    private static final List<String> PATHS = List.of(
            "mixed.too.too", "mixed.single", "mixed.skewed", "mixed.$ref", "mixed.too.single", "mixed.", "time");
    private static final List<String> INNER_KEYS = List.of("too", "single", "skewed", "too.too", "$ref", "");
    private static final List<String> PREFIXES =
            List.of("", "a", "a ", "1", "2024-01", "2024-01-31T10", "\ud83d\ude00");
    private static final List<String> RANGES = List.of("$gt", "$gte", "$lt", "$lte");

    private final Random random;

    public RandomJson(long seed) {
        random = new Random(seed);
    }

    public Map<String, Object> metadata() {
        Map<String, Object> json = new LinkedHashMap<>();
        for (int i = random.nextInt(7); i > 0; i--) {
            String key = key();
            int shape = random.nextInt(10);
            json.put(key, shape == 9 ? null : shape < 6 && key.startsWith("mixed") ? nested(key, 3) : scalar(key));
        }
        return json;
    }

    /** Returns a key, or a path that the nested values may have. */
    public String key() {
        return switch (random.nextInt(12)) {
            case 0 -> "rare" + random.nextInt(300);
            case 1, 2, 3 -> pick(PATHS);
            case 4 -> "time";
            default -> pick(KEYS);
        };
    }

    public Map<String, Object> filter(int depth) {
        Map<String, Object> json = new LinkedHashMap<>();
        for (int i = random.nextInt(20) == 0 ? 0 : 1 + random.nextInt(5) / 4; i > 0; i--) {
            String key = key();
            switch (random.nextInt(depth > 1 ? 8 : 4)) {
                case 0 -> json.put(key, scalar(key));
                case 1 ->
                    json.putAll(random.nextInt(3) == 0 ? Map.of("$id", idCondition()) : Map.of(key, operators(key)));
                case 4 -> json.put("$and", list(1, () -> filter(depth - 1)));
                case 5 -> json.put("$or", list(1, () -> filter(depth - 1)));
                case 6 -> json.put("$not", filter(depth - 1));
                default -> json.put(key, operators(key));
            }
        }
        return json;
    }

    private Map<String, Object> operators(String key) {
        Map<String, Object> json = new LinkedHashMap<>();
        for (int i = 1 + random.nextInt(2); i > 0; i--) {
            switch (random.nextInt(7)) {
                case 3 -> json.put("$prefix", pick(PREFIXES));
                case 0 -> json.put(random.nextBoolean() ? "$eq" : "$ne", scalar(key));
                case 1 -> json.put(random.nextBoolean() ? "$in" : "$nin", list(0, () -> scalar(key)));
                case 2 -> json.put("$exists", random.nextBoolean());
                default -> {
                    Object bound = scalar(key);
                    json.put(pick(RANGES), bound instanceof Boolean ? 0L : bound);
                }
            }
        }
        return json;
    }

    /** It is about ids such as "p17". */
    private Object idCondition() {
        Supplier<Object> id = () -> "p" + random.nextInt(1 << random.nextInt(1, 11));
        return switch (random.nextInt(4)) {
            case 0 -> id.get();
            case 1 -> Map.of(random.nextBoolean() ? "$eq" : "$ne", id.get());
            case 2 -> Map.of(random.nextBoolean() ? "$in" : "$nin", list(0, id));
            default -> Map.of("$prefix", id.get());
        };
    }

    private Object nested(String key, int depth) {
        int shape = random.nextInt(depth == 3 ? 2 : 6);
        if (depth == 0 || shape > 1) {
            return shape == 5 ? null : scalar(key);
        }
        if (shape == 0) {
            return list(0, () -> nested(key, depth - 1));
        }
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = random.nextInt(4); i > 0; i--) {
            String inner = pick(INNER_KEYS);
            object.put(inner, nested(inner, depth - 1));
        }
        return object;
    }

    private Object scalar(String key) {
        if (key.equals("time") && random.nextInt(8) > 0) {
            return Instant.parse("2024-01-31T00:00:00Z")
                    .plus(Duration.ofHours(random.nextInt(30)).plusMillis(250L * random.nextInt(3)))
                    .atOffset(ZoneOffset.ofHours(random.nextInt(-3, 4) * 3))
                    .format(DateTimeFormatter.ISO_OFFSET_DATE_TIME);
        }
        if (key.endsWith("skewed")) {
            return (long) Integer.numberOfTrailingZeros(random.nextInt()) * (random.nextBoolean() ? 1 : -1);
        }
        return switch (random.nextInt(5)) {
            case 0 -> Long.valueOf(random.nextLong(-500, 500));
            case 1 -> Double.valueOf(random.nextInt(-1000, 1000) / 2.0);
            case 2 -> Integer.toString(random.nextInt(2000), 36);
            default -> pick(EDGES);
        };
    }

    private List<Object> list(int minSize, Supplier<Object> element) {
        List<Object> list = new ArrayList<>();
        for (int i = random.nextInt(minSize, 5); i > 0; i--) {
            list.add(element.get());
        }
        return list;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
