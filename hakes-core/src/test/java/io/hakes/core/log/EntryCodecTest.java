package io.hakes.core.log;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.index.Metric;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataPatch;
import io.hakes.index.rows.Change;
import io.hakes.index.rows.Row;
import io.hakes.index.segment.Lifetime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EntryCodecTest {
    @Test
    void anyBytesGiveAnEntryThatCanBeStoredAgainOrAClearError() {
        Row row = Row.upserted(1, "é", Metadata.of(Map.of("a", 1)), new byte[] {1, 2}, Lifetime.UNTIMED);
        List<Change> changes = List.of(
                new Change.Put(row),
                new Change.Patch(2, "b", MetadataPatch.of(Map.of("a", List.of("x", 0.5)))),
                new Change.Delete("c"),
                new Change.Backfill(row));
        List<byte[]> samples = Stream.of(
                        new LogEntry.Write(new TreeMap<>(Map.of(0, changes, 1, changes))),
                        new LogEntry.Announce(1, 2, Metric.DOT, new byte[3], null),
                        new LogEntry.Keep(1),
                        new LogEntry.Parameters(1, Map.of(2, new byte[3]), List.of(1, 2), 2),
                        new LogEntry.Checkpoint())
                .map(EntryCodec::encode)
                .toList();
        assertThat(samples).allSatisfy(bytes -> assertThat(again(bytes)).isEqualTo(bytes));
        new Fuzz(5000, samples)
                .run(bytes -> assertThat(again(again(bytes))).isEqualTo(again(bytes)), IllegalArgumentException.class);
    }

    private static byte[] again(byte[] bytes) {
        return EntryCodec.encode(EntryCodec.decode(bytes, 0));
    }
}
