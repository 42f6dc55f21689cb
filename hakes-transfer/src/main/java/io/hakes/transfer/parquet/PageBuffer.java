package io.hakes.transfer.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One column's values in the row group that is being written, as the body of a data page: repetition levels if the
 * column is a list, definition levels, and the values in the plain encoding. No level is higher than 1.
 */
final class PageBuffer {
    private final ByteArrayOutputStream values = new ByteArrayOutputStream();
    private final Levels repetition = new Levels();
    private final Levels definition = new Levels();
    private int count;

    void addText(@Nullable String text) {
        define(text != null, 1);
        if (text != null) {
            byte[] bytes = text.getBytes(UTF_8);
            values.writeBytes(littleEndian(bytes.length, Integer.BYTES));
            values.writeBytes(bytes);
        }
    }

    void addLong(@Nullable Long number) {
        define(number != null, 1);
        if (number != null) {
            values.writeBytes(littleEndian(number, Long.BYTES));
        }
    }

    /** Adds a list that is not empty, given as little-endian floats. */
    void addFloats(byte[] floats) {
        int size = floats.length / Float.BYTES;
        repetition.add(0, 1);
        repetition.add(1, size - 1);
        define(true, size);
        values.writeBytes(floats);
    }

    /** Returns the number of values, with those that are missing. */
    int count() {
        return count;
    }

    int valueBytes() {
        return values.size();
    }

    /** Returns the page's body, and starts the next. */
    byte[] take() {
        ByteArrayOutputStream page = new ByteArrayOutputStream();
        repetition.moveTo(page);
        definition.moveTo(page);
        page.writeBytes(values.toByteArray());
        values.reset();
        count = 0;
        return page.toByteArray();
    }

    static byte[] littleEndian(long number, int length) {
        return Arrays.copyOf(
                ByteBuffer.allocate(Long.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(number)
                        .array(),
                length);
    }

    private void define(boolean present, int times) {
        definition.add(present ? 1 : 0, times);
        count += times;
    }

    /** Levels in the run-length encoding: the length of all runs, then each run's doubled count and its level. */
    private static final class Levels {
        private final ByteArrayOutputStream runs = new ByteArrayOutputStream();
        private int level;
        private int repeats;

        void add(int next, int times) {
            if (next != level) {
                endRun();
                level = next;
            }
            repeats += times;
        }

        void moveTo(ByteArrayOutputStream page) {
            endRun();
            if (runs.size() > 0) {
                page.writeBytes(littleEndian(runs.size(), Integer.BYTES));
                page.writeBytes(runs.toByteArray());
                runs.reset();
            }
        }

        private void endRun() {
            if (repeats > 0) {
                ThriftWriter.varint(runs, 2L * repeats);
                runs.write(level);
                repeats = 0;
            }
        }
    }
}
