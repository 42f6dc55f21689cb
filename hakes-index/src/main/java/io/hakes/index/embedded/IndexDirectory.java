package io.hakes.index.embedded;

import io.hakes.index.checkpoint.Attachment;
import io.hakes.index.checkpoint.Checkpoint;
import io.hakes.index.checkpoint.CheckpointDirectory;
import io.hakes.index.checkpoint.Scrubber;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.DirectoryLock;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.Compaction;
import io.hakes.index.rows.TableSource;
import io.hakes.index.tune.RecallCurve;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The locked directory of an index, and the layout of its manifest:
 *
 * <pre>
 * manifest    int dimension, string metric, the vector table, boolean built, and if it is:
 *             the name of the parameters' file, int active version, an optional recall curve for each version,
 *             the filter table
 * parameters  insert parameters, list of learned search parameters
 * </pre>
 *
 * Version 1 has the parameters themselves in place of the name. For the thread that holds the index's maintenance lock.
 */
final class IndexDirectory implements Closeable {
    private static final FileFormat FORMAT = new FileFormat("HAKESEMB", 1, 2);
    private static final String MANIFEST = "index.manifest";

    private final CheckpointDirectory files;
    private final DirectoryLock lock;
    private final Store store;
    private @Nullable SavedParameters parameters;

    /** The attachment for a build's parameters. A generation's versions are only ever added to. */
    private record SavedParameters(InsertParameters insert, int versions, Attachment attachment) {
        static SavedParameters of(Generation generation) {
            return new SavedParameters(
                    generation.insert(),
                    generation.versions().size(),
                    new Attachment(out -> writeParameters(out, generation)));
        }

        boolean areOf(Generation generation) {
            return insert.equals(generation.insert())
                    && versions == generation.versions().size();
        }
    }

    private IndexDirectory(Path path, Store store) throws IOException {
        this.store = store;
        files = new CheckpointDirectory(path.resolve(MANIFEST), FORMAT);
        lock = DirectoryLock.acquire(path);
    }

    /** Locks the directory, verifies what it holds, and loads that into an empty store, which a failure releases. */
    static IndexDirectory open(Path path, Store store) throws IOException {
        IndexDirectory directory = new IndexDirectory(path, store);
        try {
            if (directory.files.exists()) {
                directory.files.read(true, source -> in -> directory.read(source, in));
                new Scrubber(directory.files).verifyAllUnread(store.tables());
            } else {
                directory.create();
            }
            return directory;
        } catch (IOException | RuntimeException e) {
            store.release();
            directory.close();
            throw e;
        }
    }

    void compact() throws IOException {
        files.compact(store.tables(), Compaction.Goal.ROUTINE, this::capture, () -> false);
    }

    void save() throws IOException {
        files.commit(capture());
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }

    /** A checkpoint deletes files that it does not know, so a directory that holds anything else is left alone. */
    private void create() throws IOException {
        for (Path file : DurableFiles.list(files.path())) {
            if (!List.of("lock", "lost+found", MANIFEST + DurableFiles.DRAFT_SUFFIX)
                    .contains(file.getFileName().toString())) {
                throw new IOException(files.path() + " is not empty, and has no " + MANIFEST);
            }
        }
        save();
    }

    private Checkpoint capture() {
        Store.Image image = store.capture();
        if (image.generation() instanceof Generation built && (parameters == null || !parameters.areOf(built))) {
            parameters = SavedParameters.of(built);
        }
        List<Attachment> attachments = parameters == null ? List.of() : List.of(parameters.attachment());
        return new Checkpoint(image.tables(), attachments, out -> write(out, image, attachments), store::refresh);
    }

    private void write(Encoder out, Store.Image image, List<Attachment> attachments) {
        out.writeInt(store.dimension).writeString(store.metric.name());
        image.tables().getFirst().write(out);
        Generation generation = image.generation();
        out.writeBoolean(generation != null);
        if (generation != null) {
            attachments.getFirst().writeName(out);
            out.writeInt(generation.active());
            generation.versions().forEach(version -> out.writeOptional(version.curve(), RecallCurve::write));
            image.tables().getLast().write(out);
        }
    }

    private Store read(TableSource source, Decoder in) throws IOException {
        int dimension = in.readInt();
        String metric = in.readString();
        if (dimension != store.dimension || !metric.equals(store.metric.name())) {
            throw new IOException(source.directory() + " holds an index of " + dimension + " dimensions under " + metric
                    + ", not " + store.dimension + " under " + store.metric);
        }
        store.vectors.restore(source, in);
        Generation generation = null;
        if (in.readBoolean()) {
            generation = source.listsRows() ? readParameters(in) : readAttachment(in.readString());
            generation = generation.activate(in.readInt());
            for (int version = 0; version < generation.versions().size(); version++) {
                generation = generation.tuned(version, in.readOptional(RecallCurve::read));
            }
            generation.codes().restore(source, in);
        }
        store.serve(generation);
        return store;
    }

    private Generation readAttachment(String name) throws IOException {
        Generation generation = Attachment.read(files.path(), name, IndexDirectory::readParameters);
        parameters = SavedParameters.of(generation);
        parameters.attachment().storedAs(name);
        return generation;
    }

    private static void writeParameters(Encoder out, Generation generation) {
        List<Generation.Version> learned =
                generation.versions().subList(1, generation.versions().size());
        out.writeBytes(generation.insert().toBytes())
                .writeList(
                        learned,
                        (version, to) -> to.writeBytes(version.parameters().toBytes()));
    }

    private static Generation readParameters(Decoder in) {
        Generation generation = Generation.of(InsertParameters.fromBytes(in.readBytes()));
        for (byte[] learned : in.readList(Decoder::readBytes)) {
            generation = generation.with(SearchParameters.fromBytes(learned));
        }
        return generation;
    }
}
