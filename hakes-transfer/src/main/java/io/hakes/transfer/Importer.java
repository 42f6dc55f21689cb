package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.client.CollectionInfo;
import io.hakes.client.CollectionSpec;
import io.hakes.client.Metric;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.rest.Uploader;
import io.hakes.transfer.row.Point;
import io.hakes.transfer.row.PointMapper;
import io.hakes.transfer.row.RowSource;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Moves rows into a collection. At a bad row it stops, having written every row before it. */
final class Importer {
    private static final Set<String> METRICS = Set.of("cosine", "dot", "l2");

    private final RemoteCollection collection;
    private final @Nullable String metric;
    private final @Nullable String embedder;
    private final Uploader uploader;
    private final Reporter reporter;
    private @Nullable CollectionInfo target;

    /** Asks for the collection at once, so that a wrong URL, key or metric shows before a large file is read. */
    Importer(
            RemoteCollection collection,
            @Nullable String metric,
            @Nullable String embedder,
            Uploader uploader,
            Reporter reporter) {
        this.embedder = embedder;
        this.collection = collection;
        this.metric = metric;
        this.uploader = uploader;
        this.reporter = reporter;
        target = collection.find();
        if (target != null && metric != null && !metric.equals(LowerCaseName.of(target.metric()))) {
            throw new TransferException("collection " + quote(collection.name()) + " exists with the metric "
                    + LowerCaseName.of(target.metric()) + ", not " + metric);
        }
        if (target != null && embedder != null && !embedder.equals(target.embedder())) {
            throw new TransferException("collection " + quote(collection.name()) + " exists with "
                    + (target.embedder() == null ? "no embedder" : "the embedder " + quote(target.embedder()))
                    + ", so it cannot embed with " + quote(embedder));
        }
    }

    void run(RowSource rows, PointMapper mapper) {
        try {
            PointReader.forEach(rows, mapper, reporter, (point, number) -> {
                if (number == 0 && target != null) {
                    checkTenant(point, target);
                    warn(target, rows, mapper);
                }
                target = target != null ? target : create(point, rows);
                if (point.hasVector()) {
                    check(point.vector(), target.dimension(), LowerCaseName.of(target.metric()));
                }
                uploader.add(point, rows.place());
            });
        } catch (TransferException e) {
            // If the server refuses an earlier row, that is the failure to report.
            uploader.flush();
            throw e;
        }
        uploader.flush();
    }

    private CollectionInfo create(Point first, RowSource rows) {
        String chosen = metric != null ? metric : requireNonNullElse(rows.metric(), "cosine");
        if (!METRICS.contains(chosen)) {
            throw new TransferException(
                    "the file is meant for the distance " + quote(chosen) + "; pick cosine, dot or l2 with --metric");
        }
        if (embedder == null) {
            check(first.vector(), first.vector().length, chosen);
        }
        Metric scoredBy = Metric.valueOf(chosen.toUpperCase(Locale.ROOT));
        CollectionSpec spec = embedder == null
                ? CollectionSpec.of(first.vector().length, scoredBy)
                : CollectionSpec.embeddedBy(embedder).metric(scoredBy).text("english");
        CollectionInfo created =
                collection.call(absent -> absent.create(first.tenant() == null ? spec : spec.multiTenant()));
        reporter.note("Created collection " + quote(collection.name()) + ": " + RemoteCollection.shape(created)
                + (created.multiTenant() ? ", with tenants." : "."));
        return created;
    }

    private void checkTenant(Point first, CollectionInfo existing) {
        String subject = "collection " + quote(collection.name());
        if (first.tenant() != null && !existing.multiTenant()) {
            throw new TransferException(
                    "the row has a tenant, and " + subject + " has none; import into a new collection");
        }
        if (first.tenant() == null && existing.multiTenant() && !collection.keyNamesTenant()) {
            throw new TransferException(
                    subject + " has tenants; name one with --tenant, or their column with --tenant-column");
        }
    }

    private void warn(CollectionInfo existing, RowSource rows, PointMapper mapper) {
        if (mapper.numbersRows() && requireNonNullElse(existing.count(), 0L) > 0) {
            reporter.note("Points that already have these numbers are replaced; --id-prefix keeps files apart.");
        }
        if (metric == null
                && rows.metric() instanceof String meant
                && !meant.equals(LowerCaseName.of(existing.metric()))) {
            reporter.note("The file is meant for " + quote(meant) + ", and the collection has "
                    + LowerCaseName.of(existing.metric()) + ".");
        }
    }

    private void check(float[] vector, int dimension, String scoredBy) {
        if (vector.length != dimension) {
            throw new TransferException("the vector has " + Reporter.count(vector.length, "dimension")
                    + ", and collection " + quote(collection.name()) + " has " + dimension);
        }
        if (scoredBy.equals("cosine") && IntStream.range(0, vector.length).allMatch(i -> vector[i] == 0)) {
            throw new TransferException(
                    "the vector is zero, which has no cosine; it needs a collection with --metric dot or l2");
        }
    }
}
