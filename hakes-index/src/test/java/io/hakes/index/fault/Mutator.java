package io.hakes.index.fault;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Makes small changes to valid input, binary or text, with a bias towards those that break lengths and grammars. */
final class Mutator {
    private static final int[] EDGES = {0, 1, -1, 2, 127, 128, 255, 65_535, 1 << 24, 1 << 30, -1 >>> 1, 1 << 31};
    private static final List<String> TOKENS = List.of(
            "null",
            "true",
            "0",
            "-1",
            "1e999",
            "1e-999999999",
            "NaN",
            "2147483647",
            "99999999999999999999",
            "[",
            "]",
            "[]",
            "{",
            "}",
            "{}",
            "\"",
            "\"\"",
            "'",
            "\\",
            "\\ud800",
            ",",
            ";",
            ":",
            ".",
            "\t",
            "\n",
            "\r",
            " ",
            "%",
            "@",
            "#",
            "?",
            "/",
            "$",
            "(",
            "\ufeff");
    private static final int LONG_RUN = 5000;

    private final Random random;
    private final List<byte[]> samples;

    Mutator(Random random, List<byte[]> samples) {
        this.random = random;
        this.samples = samples;
    }

    byte[] next() {
        byte[] bytes = sample();
        do {
            bytes = change(bytes);
        } while (random.nextInt(3) == 0);
        return bytes;
    }

    private byte[] change(byte[] bytes) {
        // Headers hold most of the lengths.
        int at = random.nextInt(1 + (random.nextInt(4) == 0 ? Math.min(64, bytes.length) : bytes.length));
        int span = 1 + random.nextInt(8);
        byte[] here = Arrays.copyOfRange(bytes, at, at + span);
        int edge = EDGES[random.nextInt(EDGES.length)];
        return switch (random.nextInt(12)) {
            case 0, 1 -> splice(bytes, at, 1, (byte) (here[0] ^ 1 << random.nextInt(Byte.SIZE)));
            case 2 -> splice(bytes, at, 1, (byte) random.nextInt());
            case 3 -> splice(bytes, at, 1, (byte) edge);
            case 4 -> splice(bytes, at, Integer.BYTES, littleEndian(edge));
            case 5 -> Arrays.copyOf(bytes, at);
            case 6 -> splice(bytes, at, span);
            case 7 -> splice(bytes, at, 0, repeat(here, random.nextInt(20) == 0 ? LONG_RUN : 1));
            case 8 -> splice(bytes, at, 0, repeat(token(), random.nextInt(20) == 0 ? LONG_RUN : 1));
            case 9, 10 -> replaceWord(bytes, at);
            default -> {
                byte[] other = sample();
                int from = random.nextInt(other.length + 1);
                yield splice(bytes, at, 4 * span, Arrays.copyOfRange(other, from, from + 4 * span));
            }
        };
    }

    /** Puts a token in place of a whole name or number, which more often leaves text well formed. */
    private byte[] replaceWord(byte[] bytes, int at) {
        int from = at;
        int to = at;
        while (from > 0 && isInWord(bytes[from - 1])) {
            from--;
        }
        while (to < bytes.length && isInWord(bytes[to])) {
            to++;
        }
        return splice(bytes, from, to - from, token());
    }

    private byte[] sample() {
        return samples.get(random.nextInt(samples.size()));
    }

    private byte[] token() {
        return TOKENS.get(random.nextInt(TOKENS.size())).getBytes(UTF_8);
    }

    private static boolean isInWord(byte letter) {
        return letter > 0 && (Character.isLetterOrDigit(letter) || letter == '.' || letter == '-');
    }

    private static byte[] splice(byte[] bytes, int at, int removed, byte... added) {
        int rest = Math.min(bytes.length, at + removed);
        return ByteBuffer.allocate(at + added.length + bytes.length - rest)
                .put(bytes, 0, at)
                .put(added)
                .put(bytes, rest, bytes.length - rest)
                .array();
    }

    private static byte[] repeat(byte[] bytes, int times) {
        ByteBuffer run = ByteBuffer.allocate(bytes.length * times);
        while (run.hasRemaining()) {
            run.put(bytes);
        }
        return run.array();
    }

    private static byte[] littleEndian(int value) {
        return ByteBuffer.allocate(Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(value)
                .array();
    }
}
