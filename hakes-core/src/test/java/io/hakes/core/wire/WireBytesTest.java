package io.hakes.core.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.scan.ScanRule;
import io.hakes.index.segment.Expiry;
import io.hakes.index.segment.Lifetime;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Pins the wire. Nodes of two releases tell that they differ only by {@link WireFormat#ROOT}, so whoever has to change
 * an expectation here must change that too.
 */
class WireBytesTest {
    private static final CallTarget TARGET =
            new CallTarget("c", new StreamId(Role.FILTER, 2, 3), 4, 5, 6, new Expiry(7, 8, true));
    private static final String TARGET_BYTES = """
            01 01 01000000 63
            01 01 06000000 46494c544552 02000000 03000000
            04000000 0500000000000000 0600000000000000
            01 0700000000000000 0800000000000000 01
            """;

    private static final FilterCall.Search SEARCH = new FilterCall.Search(
            List.of(new FilterCall.Query(
                    new float[] {1, -2},
                    3,
                    new ScanPlan(
                            Tuning.of(4, 5).withEarlyTermination(new EarlyTermination(0.5, 6)),
                            new ScanRule(1, 2, 0.5f, 9, true)),
                    null)),
            7,
            true,
            8);
    private static final RefineCall.Rank RANK = new RefineCall.Rank(
            List.of(new RefineCall.Query(new float[] {1}, 2, new long[] {3}, new Include(true, false, true), null)),
            4,
            5);

    @Test
    void theRoute() {
        assertThat(WireFormat.CALLS).isEqualTo("/internal/v2/calls");
    }

    @Test
    void aMessageOfFrames() {
        ByteBuf message = Unpooled.buffer();
        WireFrame.of(1, new byte[] {10, 11}, 0).write(message);
        WireFrame.cancel(258).write(message);
        assertBytes(ByteBufUtil.getBytes(message), "01 01000000 02000000 0a0b" + "03 02010000 00000000");

        WireFrame.of(7, new byte[WireFrame.MAX_PAYLOAD + 1], 0).write(message.clear());
        assertBytes(ByteBufUtil.getBytes(message, 0, WireFrame.HEADER_BYTES), "02 07000000 00000200");
    }

    @Test
    void aSearchAndItsCandidates() {
        assertBytes(
                WireFormat.encodeRequest(
                        new WireFormat.Request(TARGET, SEARCH, false, List.of(new WireFormat.Header("a", "b")))),
                "06000000 536561726368" + TARGET_BYTES + """
                01 01 01000000
                01 01 02000000 0000803f 000000c0 03000000
                01 01 04000000 05000000 01 000000000000e03f 06000000
                01 0000803f 00000040 0000003f 09000000 01 00
                07000000 01 08000000
                00 01000000 01000000 61 01000000 62
                """);
        FilterCall.Found found = new FilterCall.Found(
                1,
                List.of(new FilterCall.Rows(new long[] {2}, new int[] {3})),
                5,
                new int[] {6},
                new long[] {4},
                new int[] {0});
        assertBytes(WireFormat.encodeAnswer(SEARCH, found), """
                01 01 0100000000000000
                01 01000000 01 01 01000000 0200000000000000 01 01000000 03000000
                05000000 01 01000000 06000000 01 01000000 0400000000000000 01 01000000 00000000
                """);
    }

    @Test
    void aRankingAndItsHits() {
        assertBytes(
                WireFormat.encodeRequest(new WireFormat.Request(TARGET, RANK, true, List.of())),
                "04000000 52616e6b" + TARGET_BYTES + """
                01 01 01000000
                01 01 01000000 0000803f 02000000 01 01000000 0300000000000000 01 01 00 01 00 00
                0400000000000000 0500000000000000
                01 00000000
                """);
        StoredPoint hit = new StoredPoint(1, 2, "p", 0.5f, null, "d", null, Lifetime.upsertedAt(4), 3);
        assertBytes(WireFormat.encodeAnswer(RANK, List.of(new RefineCall.Hits(List.of(hit), 5))), """
                01 01 01000000 01 01 01000000
                01 0100000000000000 0200000000000000 01 01000000 70 0000003f 00 01 01000000 64 00
                0400000000000000 03000000 05000000
                """);
    }

    @Test
    void anError() {
        assertBytes(WireFormat.encodeError(ErrorCode.STALE.because("x")), "00 05000000 5354414c45 01000000 78");
    }

    /** The bytes of every other call follow from its shape, by the rules that the examples above show. */
    @Test
    void theShapeOfEveryCall() {
        assertThat(WireFormat.kinds(StageCall.class)
                        .map(call -> call.getSimpleName() + shape(call) + " -> "
                                + shape(((ParameterizedType) call.getGenericInterfaces()[0])
                                        .getActualTypeArguments()[0])))
                .containsExactlyInAnyOrderElementsOf("""
                Measure() -> (long long long)
                Search([(float[] int (Tuning (float float float int boolean)) MetadataFilter)] int boolean int) \
                -> (long [(long[] int[])] int int[] long[] int[])
                Slice(MetadataFilter long int int boolean) -> (long[] int[])
                Trace([(float[] long long[])] int) -> [(float[] int[] float[] int[] float int[])]
                CountTenants(String int) -> (long [(String long)])
                CountTerms(String String) -> (long (long long long[]))
                SearchKeywords(String (long long long[]) MetadataFilter int (float String) String long) \
                -> (long [StoredPoint])
                Encode([float[]]) -> ([byte[]] int[])
                Lookup([String]) -> (long (long[] int[]) long[])
                Scroll(MetadataFilter (long long) int) -> (long (long[] int[]) long[])
                OrderedScroll(MetadataFilter (String boolean) (byte[] byte[]) long int) \
                -> (long (long[] int[]) [(byte[] byte[])] boolean)
                Count(MetadataFilter) -> (long long)
                CountValues(MetadataFilter String byte[]) -> (long ([byte[]] int[] boolean))
                Select(MetadataFilter int MetadataPatch (long)) -> (long [String] int[])
                FindExpired(int) -> (long [String] (long long boolean))
                ReadInsertParameters() -> byte[]
                ReadSearchParameters(int) -> byte[]
                CountPartitions() -> int[]
                Rank([(float[] int long[] (boolean boolean boolean String) (float String))] long long) \
                -> [([StoredPoint] int)]
                Fetch(long[] (boolean boolean boolean String) boolean long) -> [StoredPoint]
                Sample(int long) -> long[]
                Scan(long long (boolean boolean boolean String)) -> [StoredPoint]
                Hold(long) -> Long
                ScanHeld(long long) -> [StoredPoint]
                """.replace(
                        "StoredPoint", "(long long String float Metadata String float[] (long) int)").lines().toList());
    }

    private static String shape(Type type) {
        if (type instanceof ParameterizedType list) {
            return "[" + shape(list.getActualTypeArguments()[0]) + "]";
        }
        Class<?> plain = (Class<?>) type;
        return plain.isRecord() && !plain.equals(Tuning.class)
                ? Stream.of(plain.getRecordComponents())
                        .map(component -> shape(component.getGenericType()))
                        .collect(Collectors.joining(" ", "(", ")"))
                : plain.getSimpleName();
    }

    private static void assertBytes(byte[] actual, String hex) {
        assertThat(HexFormat.of().formatHex(actual)).isEqualTo(hex.replaceAll("\\s", ""));
    }
}
