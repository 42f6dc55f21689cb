package io.hakes.gateway.backup;

import io.hakes.core.collection.BuiltIndex;
import io.hakes.core.collection.CollectionState;
import io.hakes.core.collection.Generation;
import io.hakes.core.collection.ParameterVersion;
import io.hakes.core.collection.ShardPolicy;
import io.hakes.core.collection.Sharding;
import io.hakes.core.collection.StoredJson;
import io.hakes.core.collection.TuningResult;
import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.log.LogHead;
import io.hakes.gateway.admin.CollectionAdmin;
import io.hakes.gateway.admin.ParameterAdmin;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.maintain.GenerationLifecycle;
import io.hakes.gateway.maintain.PartitionMap;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.route.CollectionRoute;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.LimitProperties;
import io.hakes.gateway.write.CollectionWriter;
import io.hakes.gateway.write.IncomingPoint;
import io.hakes.index.CorruptFileException;
import io.hakes.index.FileTooNewException;
import io.hakes.index.FileTooOldException;
import io.hakes.index.backup.Section;
import io.hakes.index.backup.SectionReader;
import io.hakes.index.file.LaterVersionException;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Gatherers;
import reactor.core.publisher.Mono;

/**
 * Creates a collection from a backup. It installs the parameters first, and then upserts the points through the normal
 * write path. So the points are encoded again, to the same codes, and placed according to the new sharding. Nothing is
 * fitted or trained.
 */
public final class Restorer {
    /** Points per write. HAKES writes sections of a few megabytes, but another program's may be too large for one. */
    private static final int BATCH_POINTS = 2048;

    private final CollectionRouter router;
    private final PendingRestores pendingRestores;
    private final CollectionAdmin collectionAdmin;
    private final ParameterAdmin parameters;
    private final CollectionWriter writer;
    private final CollectionReader reader;

    Restorer(
            CollectionRouter router,
            PendingRestores pendingRestores,
            CollectionAdmin collectionAdmin,
            ParameterAdmin parameters,
            CollectionWriter writer,
            CollectionReader reader) {
        this.router = router;
        this.pendingRestores = pendingRestores;
        this.collectionAdmin = collectionAdmin;
        this.parameters = parameters;
        this.writer = writer;
        this.reader = reader;
    }

    /**
     * Reads the stream to its end, and blocks meanwhile. If this throws, the collection is not created.
     *
     * @param shape is given the cluster's default sharding with the backup's policy, and returns the sharding to use
     */
    public void restore(String name, UnaryOperator<Sharding> shape, InputStream stream) throws IOException {
        router.catalog().blockOptional().orElseThrow().requireFree(name);
        try {
            SectionReader in = new SectionReader(stream);
            byte[] json = body(next(in), Section.Kind.MANIFEST);
            BackupManifest manifest = BackupManifest.parse(json);
            Sharding cluster = collectionAdmin.defaultSharding().blockOptional().orElseThrow();
            Sharding sharding = shape.apply(
                    new Sharding(manifest.sharding().policy(), cluster.refineShards(), cluster.filterGroups()));
            CollectionState state = CollectionState.create(name, manifest.settings(), sharding);
            pendingRestores.create(state, () -> {
                requireWorkers(
                        state.id(),
                        sharding.refineShards() > cluster.refineShards()
                                || sharding.filterGroups() > cluster.filterGroups());
                fill(state.id(), manifest, StoredJson.formatOf(json), in);
            });
        } catch (CorruptFileException e) {
            throw ErrorCode.BACKUP_CORRUPT.because(HakesException.describe(e));
        } catch (FileTooOldException e) {
            throw ErrorCode.BACKUP_TOO_OLD.because(HakesException.describe(e));
        } catch (FileTooNewException e) {
            throw ErrorCode.BACKUP_TOO_NEW.because(HakesException.describe(e));
        }
    }

    /**
     * If a shard or group has no worker, fails now rather than when the log has filled up. If the requested sharding is
     * larger than the cluster, that is an invalid request, since a retry would not help.
     */
    private void requireWorkers(String id, boolean beyondCluster) {
        router.withHeadById(id, head -> reader.footprint(CollectionRoute.at(head)))
                .onErrorMap(
                        e -> beyondCluster && ErrorCode.UNAVAILABLE.matches(e),
                        e -> ErrorCode.INVALID_REQUEST.because(HakesException.describe(e)))
                .transform(pendingRestores::unlessStopping)
                .block();
    }

    private void fill(String id, BackupManifest manifest, int format, SectionReader in) throws IOException {
        if (manifest.index() instanceof BuiltIndex index) {
            install(id, manifest, index, in);
        }
        for (Section section = next(in); section.kind() != Section.Kind.END; section = next(in)) {
            List<IncomingPoint> points =
                    PointSections.decode(body(section, Section.Kind.POINTS), format, manifest.settings());
            for (List<IncomingPoint> batch :
                    points.stream().gather(Gatherers.windowFixed(BATCH_POINTS)).toList()) {
                step(id, head -> writer.upsert(head, batch));
            }
        }
        if (manifest.index() instanceof BuiltIndex index) {
            step(id, head -> parameters.change(head, head.state().active(), _ -> asOf(head.sequence(), index)));
        }
        long held = step(id, head -> reader.footprint(CollectionRoute.at(head))).points();
        if (held != manifest.points()) {
            throw SectionReader.corrupt(
                    "it holds " + held + " distinct points, and its manifest says " + manifest.points());
        }
    }

    private void install(String id, BackupManifest manifest, BuiltIndex index, SectionReader in) throws IOException {
        byte[] encoded = body(next(in), Section.Kind.INSERT_PARAMETERS);
        InsertParameters insert = parse(InsertParameters::fromBytes, encoded);
        requireFit(insert.dimension() == manifest.settings().dimension()
                && insert.metric() == manifest.settings().metric()
                && insert.partitions() == index.partitions());
        // Each step first checks whether an earlier attempt succeeded and only its response was lost.
        step(id, head -> {
            if (head.state().lastGeneration() > 0) {
                return Mono.just(head.sequence());
            }
            Sharding sharding = head.state().active().sharding();
            int[] shardMap = sharding.policy() == ShardPolicy.IVF && sharding.refineShards() > 1
                    ? PartitionMap.of(insert, manifest.partitionSizes(), sharding.refineShards())
                    : new int[0];
            BuiltIndex bare = BuiltIndex.create(index.partitions(), index.reducedDimension(), index.builtOn(), 0);
            Generation next = head.state()
                    .active()
                    .next(
                            1,
                            "restore",
                            sharding,
                            shardMap,
                            bare,
                            manifest.settings().language());
            return router.append(GenerationLifecycle.announce(head, next, encoded));
        });
        step(
                id,
                head -> head.state().pending() == null
                        ? Mono.just(head.sequence())
                        : router.append(GenerationLifecycle.activate(head)));
        for (ParameterVersion version : index.versions()) {
            SearchParameters numbers =
                    parse(SearchParameters::fromBytes, body(next(in), Section.Kind.SEARCH_PARAMETERS));
            requireFit(numbers.belongTo(insert));
            step(id, head -> parameters.add(head, head.state().active(), version, numbers));
        }
    }

    /**
     * Dates the index and its curves at {@code sequence}. Sequence numbers restart in a restored collection, and the
     * maintenance policy must not count the restored points as written since the build.
     */
    private static BuiltIndex asOf(long sequence, BuiltIndex index) {
        List<ParameterVersion> versions = index.versions().stream()
                .map(version -> version.tuned() instanceof TuningResult was
                        ? version.with(
                                new TuningResult(was.curve(), was.queries(), was.realQueries(), was.points(), sequence))
                        : version)
                .toList();
        return new BuiltIndex(
                index.partitions(),
                index.reducedDimension(),
                index.builtOn(),
                sequence,
                versions,
                index.activeVersion(),
                index.trainedOn(),
                index.leastCost(),
                index.manualActivations());
    }

    private <T> T step(String id, Function<LogHead, Mono<T>> work) {
        return pendingRestores
                .unlessStopping(JobContext.retryTransient(router.withHeadById(id, work)))
                .blockOptional()
                .orElseThrow();
    }

    private static Section next(SectionReader in) throws IOException {
        return in.next(length -> {
            if (length > LimitProperties.HEAP_SHARE) {
                throw ErrorCode.LIMIT_EXCEEDED.because("a section of the backup has " + length + " bytes; the limit is "
                        + LimitProperties.HEAP_SHARE + ", an eighth of the gateway's heap");
            }
        });
    }

    private static byte[] body(Section section, Section.Kind expected) throws CorruptFileException {
        if (section.kind() != expected) {
            throw SectionReader.corrupt("its sections are not those that its manifest calls for");
        }
        return section.body();
    }

    /** These bytes have passed their checksum. Parameters have their own layout version, which may be too new. */
    private static <T> T parse(Function<byte[], T> parser, byte[] bytes) throws CorruptFileException {
        try {
            return parser.apply(bytes);
        } catch (LaterVersionException e) {
            throw ErrorCode.BACKUP_TOO_NEW.because("the backup is intact, but " + e.getMessage());
        } catch (IllegalArgumentException e) {
            throw SectionReader.corrupt(HakesException.describe(e));
        }
    }

    private static void requireFit(boolean fits) throws CorruptFileException {
        if (!fits) {
            throw SectionReader.corrupt("its parameters are those of another index");
        }
    }
}
