package io.hakes.core.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.collection.Role;
import io.hakes.core.collection.StreamId;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.stage.CallTarget;
import io.hakes.core.stage.FilterCall;
import io.hakes.core.stage.Include;
import io.hakes.core.stage.RefineCall;
import io.hakes.core.stage.StageCall;
import io.hakes.core.stage.StoredPoint;
import io.hakes.index.EarlyTermination;
import io.hakes.index.Tuning;
import io.hakes.index.fault.Fuzz;
import io.hakes.index.metadata.Metadata;
import io.hakes.index.metadata.MetadataFilter;
import io.hakes.index.scan.ScanPlan;
import io.hakes.index.segment.Lifetime;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WireFormatTest {
    private static final CallTarget TARGET = new CallTarget("id", new StreamId(Role.FILTER, 2, 3), 4, 5);
    private static final FilterCall.Search SEARCH = new FilterCall.Search(
            List.of(
                    new FilterCall.Query(
                            new float[] {1, -0f},
                            3,
                            ScanPlan.fixed(Tuning.of(4, 5).withEarlyTermination(new EarlyTermination(0.5, 6)))
                                    .adaptive(),
                            null),
                    new FilterCall.Query(new float[0], 1, null, MetadataFilter.parse(Map.of("a", 1), 8))),
            7,
            true,
            100);
    private static final RefineCall.Rank RANK = new RefineCall.Rank(
            List.of(new RefineCall.Query(new float[2], 1, new long[2], Include.EVERYTHING, null)), 2, 3);

    @Test
    void aCallAndItsAnswerCrossUnchanged() {
        WireFormat.Request request =
                new WireFormat.Request(TARGET, SEARCH, true, List.of(new WireFormat.Header("traceparent", "00")));
        assertThat(WireFormat.decodeRequest(WireFormat.encodeRequest(request)))
                .usingRecursiveComparison()
                .isEqualTo(request);
        FilterCall.Found found = new FilterCall.Found(
                8,
                Arrays.asList(new FilterCall.Rows(new long[] {9}, new int[] {1}), null),
                1,
                new int[] {2, 0},
                new long[] {10, 0},
                new int[] {0});
        assertThat(WireFormat.decodeReply(SEARCH, WireFormat.encodeAnswer(SEARCH, found)))
                .usingRecursiveComparison()
                .isEqualTo(found);
    }

    @Test
    void anErrorKeepsItsCodeAndDetail() {
        assertThatThrownBy(() -> WireFormat.decodeReply(SEARCH, WireFormat.encodeError(ErrorCode.STALE.because("why"))))
                .matches(ErrorCode.STALE::matches)
                .hasMessage("why");
    }

    @Test
    void anyBytesGiveARequestOrAClearError() {
        List<byte[]> samples = Stream.<StageCall<?>>of(
                        SEARCH,
                        RANK,
                        new FilterCall.Lookup(List.of("a", "b")),
                        new FilterCall.Encode(List.of(new float[2])),
                        new StageCall.Measure())
                .map(call -> WireFormat.encodeRequest(
                        new WireFormat.Request(TARGET, call, false, List.of(new WireFormat.Header("a", "b")))))
                .toList();
        new Fuzz(5000, samples).run(WireFormat::decodeRequest, IllegalArgumentException.class);
    }

    @Test
    void anyBytesGivePayloadsOrAClearError() {
        ByteBuf message = Unpooled.buffer();
        new WireFrame(WireFrame.Kind.PART, 1, new byte[20], 0, 20).write(message);
        WireFrame.cancel(2).write(message);
        WireFrame.of(1, new byte[30], 0).write(message);

        new Fuzz(5000, List.of(ByteBufUtil.getBytes(message)))
                .run(
                        bytes -> new FrameReceiver(50)
                                .read(
                                        Unpooled.wrappedBuffer(bytes),
                                        (_, payload) ->
                                                assertThat(payload.take()).hasSizeLessThanOrEqualTo(50),
                                        _ -> {}),
                        IllegalArgumentException.class);
    }

    @Test
    void anyBytesGiveAnAnswerOrAClearError() {
        StoredPoint point = new StoredPoint(
                1, 2, "id", 3, Metadata.of(Map.of("a", "b")), "text", new float[2], Lifetime.UNTIMED, 4);
        List<byte[]> samples = List.of(
                WireFormat.encodeAnswer(RANK, List.of(new RefineCall.Hits(List.of(point), 0))),
                WireFormat.encodeAnswer(RANK, List.of()),
                WireFormat.encodeError(ErrorCode.STALE.because("why")));
        new Fuzz(5000, samples)
                .run(
                        bytes -> {
                            try {
                                WireFormat.decodeReply(RANK, bytes);
                            } catch (HakesException e) {
                                assertThat(bytes).as("a worker's error").startsWith(0);
                            }
                        },
                        IllegalArgumentException.class);
    }
}
