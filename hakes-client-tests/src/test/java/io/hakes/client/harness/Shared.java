package io.hakes.client.harness;

import io.hakes.client.CollectionSpec;
import io.hakes.client.HakesClient;
import io.hakes.client.HakesCollection;
import io.hakes.client.HakesException;
import io.hakes.client.Metric;
import io.hakes.client.Point;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** The standalone server that tests share, each with collections of its own. It ends with this JVM. */
public final class Shared {
    public static final String URL = new Server().url();
    public static final HakesClient CLIENT = client(URL).build();

    private static final AtomicInteger NUMBER = new AtomicInteger();

    private Shared() {}

    public static HakesClient.Builder client(String url) {
        return HakesClient.builder(url).apiKey(Server.API_KEY);
    }

    public static String newName() {
        return "c" + NUMBER.incrementAndGet();
    }

    public static HakesCollection newCollection(int dimension, Metric metric) {
        HakesCollection collection = CLIENT.collection(newName());
        collection.create(dimension, metric);
        return collection;
    }

    public static HakesCollection newMultiTenantCollection(int dimension, Metric metric) {
        HakesCollection collection = CLIENT.collection(newName());
        collection.create(CollectionSpec.of(dimension, metric).multiTenant());
        return collection;
    }

    /** Returns points "p0", "p1" and so on, each with its number as {@code n}. */
    public static List<Point> points(int count, int dimension) {
        Random random = new Random(count);
        return IntStream.range(0, count)
                .mapToObj(i -> {
                    float[] vector = new float[dimension];
                    IntStream.range(0, dimension).forEach(d -> vector[d] = (float) random.nextGaussian());
                    return Point.of("p" + i, vector).with("n", (long) i);
                })
                .toList();
    }

    public static HakesException assertFails(ThrowingCallable call, String code, String detail) {
        HakesException failure = Assertions.catchThrowableOfType(HakesException.class, call);
        Assertions.assertThat(failure).hasMessageStartingWith(code + ": ");
        Assertions.assertThat(failure.code()).isEqualTo(code);
        Assertions.assertThat(failure.detail()).contains(detail);
        return failure;
    }
}
