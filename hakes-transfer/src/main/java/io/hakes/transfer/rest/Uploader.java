package io.hakes.transfer.rest;

import io.hakes.client.EncodedPoint;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes points in batches. One batch is on its way while the caller fills the next, and never two. So a later point
 * always wins over an earlier one of its id, and what has been written is always the first so many points.
 */
public final class Uploader implements AutoCloseable {
    private static final int BATCH_POINTS = 5000;
    private static final int BATCH_BYTES = 4 << 20;

    /** The server embeds a batch before it answers, which can take a tenth of a second for each long text. */
    private static final int BATCH_TEXTS = 128;

    private static final Pattern ABOUT_A_POINT = Pattern.compile("(?s)points\\[(\\d+)](?:\\.| \\(id '.*?'\\): )(.*)");

    private final RemoteCollection collection;
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(Thread.ofPlatform().daemon().factory());
    private final AtomicLong written = new AtomicLong();
    private Future<?> inFlight = CompletableFuture.completedFuture(true);
    private List<Encoded> batch = new ArrayList<>();
    private int bytes;
    /** Falls when the server has lower limits than ours. Only the sender uses it. */
    private int pointsPerRequest = BATCH_POINTS;

    private record Encoded(String place, EncodedPoint point) {}

    public Uploader(RemoteCollection collection) {
        this.collection = collection;
    }

    /** If the server refuses the point, this or a later call fails with {@code place}. */
    public void add(Point point, String place) {
        EncodedPoint encoded = EncodedPoint.of(point.toClient());
        if (batch.size() == (point.hasVector() ? BATCH_POINTS : BATCH_TEXTS) || bytes + encoded.bytes() > BATCH_BYTES) {
            dispatch();
        }
        batch.add(new Encoded(place, encoded));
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
        List<Encoded> full = batch;
        await();
        inFlight = sender.submit(() -> send(full));
        batch = new ArrayList<>();
        bytes = 0;
    }

    private void await() {
        try {
            inFlight.get();
        } catch (ExecutionException e) {
            throw TransferException.of(e);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new TransferException("interrupted");
        }
    }

    private void send(List<Encoded> points) {
        for (int from = 0; from < points.size(); ) {
            List<Encoded> part = points.subList(from, Math.min(points.size(), from + pointsPerRequest));
            try {
                collection.call(target ->
                        target.upsertEncoded(part.stream().map(Encoded::point).toList()));
                written.addAndGet(part.size());
                from += part.size();
            } catch (Refusal refusal) {
                Matcher about = ABOUT_A_POINT.matcher(refusal.problem());
                if (about.matches()) {
                    // A batch is refused whole, so the points before the bad one are still to be written.
                    int bad = Integer.parseInt(about.group(1));
                    send(part.subList(0, bad));
                    throw new TransferException(part.get(bad).place(), about.group(2));
                }
                if (!refusal.isAboutSize() || part.size() == 1) {
                    throw refusal.at(part.getFirst().place());
                }
                pointsPerRequest = part.size() / 2;
            } catch (TransferException failure) {
                throw failure.at(part.getFirst().place());
            }
        }
    }
}
