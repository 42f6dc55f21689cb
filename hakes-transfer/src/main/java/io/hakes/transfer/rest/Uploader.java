package io.hakes.transfer.rest;

import io.hakes.client.EncodedPoint;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Point;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes points in batches. One batch is on its way while the caller fills the next, and never two. So a later point
 * always wins over an earlier one of its id, and what has been written is always the first so many points.
 *
 * <p>A request has one tenant, so a batch of several goes as several requests at once. After a failure, some of that
 * batch's later points may then be written too.
 */
public final class Uploader implements AutoCloseable {
    private static final int BATCH_POINTS = 5000;
    private static final int BATCH_BYTES = 4 << 20;

    /** The server embeds a batch before it answers, which can take a tenth of a second for each long text. */
    private static final int BATCH_TEXTS = 128;

    /** Requests that arrive together share one sync of the server's log. */
    private static final int TENANTS_AT_ONCE = 16;

    private static final Pattern ABOUT_A_POINT = Pattern.compile("(?s)points\\[(\\d+)](?:\\.| \\(id '.*?'\\): )(.*)");

    private final RemoteCollection collection;
    private final ExecutorService sender = Executors.newFixedThreadPool(
            TENANTS_AT_ONCE, Thread.ofPlatform().daemon().factory());
    private final AtomicLong written = new AtomicLong();
    private final AtomicReference<@Nullable Failure> firstFailure = new AtomicReference<>();
    private List<Future<?>> inFlight = List.of();
    private List<Encoded> batch = new ArrayList<>();
    private int bytes;
    /** Falls when the server has lower limits than ours. */
    private volatile int pointsPerRequest = BATCH_POINTS;

    /** {@code index} is the point's place in its batch. */
    private record Encoded(
            int index, String place, @Nullable String tenant, EncodedPoint point) {}

    /** Why the point with this index was not written. */
    private record Failure(int index, TransferException cause) {}

    public Uploader(RemoteCollection collection) {
        this.collection = collection;
    }

    /** If the server refuses the point, this or a later call fails with {@code place}. */
    public void add(Point point, String place) {
        EncodedPoint encoded = EncodedPoint.of(point.toClient());
        if (batch.size() == (point.hasVector() ? BATCH_POINTS : BATCH_TEXTS) || bytes + encoded.bytes() > BATCH_BYTES) {
            dispatch();
        }
        batch.add(new Encoded(batch.size(), place, point.tenant(), encoded));
        bytes += encoded.bytes();
    }

    /** Returns once every point is written. After a failure it sends nothing, and fails again in the same way. */
    public void flush() {
        dispatch();
        await();
    }

    /** Returns how many points the server has acknowledged. */
    public long written() {
        return written.get();
    }

    @Override
    public void close() {
        sender.shutdownNow();
    }

    private void dispatch() {
        await();
        Map<@Nullable String, List<Encoded>> byTenant = new LinkedHashMap<>();
        batch.forEach(point ->
                byTenant.computeIfAbsent(point.tenant(), _ -> new ArrayList<>()).add(point));
        inFlight = byTenant.values().stream()
                .<Future<?>>map(points -> sender.submit(() -> send(points)))
                .toList();
        batch = new ArrayList<>();
        bytes = 0;
    }

    private void await() {
        try {
            for (Future<?> request : inFlight) {
                request.get();
            }
        } catch (ExecutionException e) {
            throw TransferException.of(e);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new TransferException("interrupted");
        }
        if (firstFailure.get() instanceof Failure failure) {
            throw failure.cause();
        }
    }

    /** Sends points of one tenant in order, until a point that comes before the next of them has failed. */
    private void send(List<Encoded> points) {
        for (int from = 0; from < points.size() && !followsFailure(points.get(from)); ) {
            List<Encoded> part = points.subList(from, Math.min(points.size(), from + pointsPerRequest));
            Encoded first = part.getFirst();
            try {
                collection.call(
                        first.tenant(),
                        target -> target.upsertEncoded(
                                part.stream().map(Encoded::point).toList()));
                written.addAndGet(part.size());
                from += part.size();
            } catch (Refusal refusal) {
                Matcher about = ABOUT_A_POINT.matcher(refusal.problem());
                if (about.matches()) {
                    // A request is refused whole, so the points before the bad one are still to be written.
                    int bad = Integer.parseInt(about.group(1));
                    fail(part.get(bad), new TransferException(about.group(2)));
                    send(part.subList(0, bad));
                    return;
                }
                if (refusal.isAboutSize() && part.size() > 1) {
                    pointsPerRequest = part.size() / 2;
                } else {
                    fail(first, refusal);
                }
            } catch (TransferException failure) {
                fail(first, failure);
            }
        }
    }

    private boolean followsFailure(Encoded point) {
        return firstFailure.get() instanceof Failure failure && failure.index() <= point.index();
    }

    private void fail(Encoded point, TransferException cause) {
        Failure failure = new Failure(point.index(), cause.at(point.place()));
        firstFailure.updateAndGet(known -> known != null && known.index() < failure.index() ? known : failure);
    }
}
