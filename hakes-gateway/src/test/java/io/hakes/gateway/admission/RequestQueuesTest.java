package io.hakes.gateway.admission;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** On a clock of its own, in milliseconds. */
class RequestQueuesTest {
    private long now;
    private final RequestQueues queues = new RequestQueues(1024, () -> now * 1_000_000);
    private final Deque<Waiting> line = new ArrayDeque<>();

    private record Waiting(RequestQueues.Place place, long since) {}

    private record Outcome(int served, int refused, long longestWait) {}

    @Test
    void fiveTimesTheLoadIsCutToASecondsWorkAndTheServerIsNeverIdle() {
        offer(2, 10, 5000);
        Outcome flood = offer(2, 10, 10_000);
        assertThat(flood.served()).isEqualTo(1000);
        assertThat(flood.refused()).isBetween(3990, 4010);
        assertThat(flood.longestWait()).isBetween(900L, 1100L);

        offer(20, 10, 3000);
        assertThat(offer(20, 10, 10_000)).isEqualTo(new Outcome(500, 0, 0));
        assertThat(join("/search", 800)).hasSize(800);
    }

    @Test
    void aBurstThatIsSoonServedGetsInWhole() {
        join("/search", 1);
        RequestQueues.Place lone = queues.join("/search");
        now += 50;
        lone.leave(true);
        assertThat(join("/search", 800)).hasSize(800);
    }

    @Test
    void aLongQueueHoldsUpNoOtherPath() {
        offer(2, 10, 5000);
        assertThatThrownBy(() -> join("/search", 10)).hasMessageContaining("more than a second's work");
        assertThat(join("/points", 500)).hasSize(500);
    }

    @Test
    void requestsThatHangHoldUpNoneThatOvertakeThem() {
        List<RequestQueues.Place> hung = join("/search", 500);
        now += 10_000;
        queues.join("/search").leave(true);
        hung.getFirst().leave(true);
        assertThat(join("/search", 300)).hasSize(300);
    }

    @Test
    void requestsThatFailLeaveTheQueueToo() {
        List<RequestQueues.Place> slow = join("/search", 200);
        now += 10_000;
        slow.getFirst().leave(true);
        assertThatThrownBy(() -> queues.join("/search")).matches(ErrorCode.OVERLOADED::matches);
        slow.subList(1, 199).forEach(place -> place.leave(false));
        assertThat(join("/search", RequestQueues.MIN_LENGTH_LIMIT - 1)).hasSize(RequestQueues.MIN_LENGTH_LIMIT - 1);
    }

    @Test
    void onePathCannotTakeEveryPlace() {
        join("/points", 896);
        assertThatThrownBy(() -> queues.join("/points")).hasMessageContaining("896 requests to this path");
        List<RequestQueues.Place> searches = join("/search", 128);
        assertThatThrownBy(() -> queues.join("/search")).hasMessageContaining("1024 requests");
        searches.getFirst().leave(true);
        assertThat(join("/search", 1)).hasSize(1);
    }

    private List<RequestQueues.Place> join(String path, int count) {
        return Stream.generate(() -> queues.join(path)).limit(count).toList();
    }

    /** Sends a request every so often to a server that answers the oldest one every so often. */
    private Outcome offer(int arrivalEvery, int answerEvery, int millis) {
        int served = 0;
        int refused = 0;
        long longestWait = 0;
        for (long end = now + millis; now < end; now++) {
            if (now % arrivalEvery == 0) {
                try {
                    line.add(new Waiting(queues.join("/search"), now));
                } catch (HakesException overloaded) {
                    refused++;
                }
            }
            if (now % answerEvery == 0 && line.poll() instanceof Waiting first) {
                first.place().leave(true);
                served++;
                longestWait = Math.max(longestWait, now - first.since());
            }
        }
        return new Outcome(served, refused, longestWait);
    }
}
