package io.hakes.index.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.hakes.index.Seeds;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EncoderTest {

    /** The lengths lie on both sides of the scratch buffer's size, and of the size that a sink is given directly. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 1_926, 1_927, 1_928, 5_000, 40_000, (1 << 20) + 1})
    void arraysOfAnyLengthHaveTheSameBytesInMemoryAndThroughASink(int length) {
        Random random = Seeds.random(length);
        long[] longs = random.longs(length).toArray();
        int[] ints = random.ints(length).toArray();
        float[] floats = new float[length];
        Arrays.fill(floats, -1.5f);
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        ByteBuffer expected = ByteBuffer.allocate(17 * length + 25).order(ByteOrder.LITTLE_ENDIAN);
        expected.put((byte) 7).putInt(length);
        Arrays.stream(longs).forEach(expected::putLong);
        expected.putInt(length);
        Arrays.stream(ints).forEach(expected::putInt);
        expected.putInt(length);
        for (float value : floats) {
            expected.putFloat(value);
        }
        expected.putInt(length).put(bytes).putLong(9);
        Consumer<Encoder> body = out -> out.writeByte(7)
                .writeLongs(longs)
                .writeInts(ints)
                .writeFloats(floats)
                .writeBytes(bytes)
                .writeLong(9);

        ByteArrayOutputStream sunk = new ByteArrayOutputStream();
        Encoder out =
                new Encoder(part -> sunk.write(part.array(), part.arrayOffset() + part.position(), part.remaining()));
        body.accept(out);
        out.flush();

        assertThat(Arrays.mismatch(Encoder.encode(body), expected.array())).isEqualTo(-1);
        assertThat(Arrays.mismatch(sunk.toByteArray(), expected.array())).isEqualTo(-1);
    }

    @Test
    void aBodyMayEncodeAnotherValue() {
        byte[] bytes = Encoder.encode(out -> out.writeByte(1).writeBytes(Encoder.encode(inner -> inner.writeByte(2))));

        assertThat(bytes).containsExactly(1, 1, 0, 0, 0, 2);
    }

    @Test
    void aLargeBodyThatCannotBeRepeatedIsRefused() {
        AtomicInteger length = new AtomicInteger(100_000);

        assertThatIllegalStateException()
                .isThrownBy(() -> Encoder.encode(out -> out.writeBytes(new byte[length.getAndDecrement()])));
    }
}
