package io.hakes.index.embedded;

import io.hakes.index.file.Decoder;
import io.hakes.index.file.DirectoryLock;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.TableImage;
import io.hakes.index.tune.RecallCurve;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The locked directory of an index: the tables' pages, and one manifest whose replacement commits a checkpoint.
 *
 * <pre>
 * int dimension, string metric, the vector table, boolean built, and if it is:
 * insert parameters, list of learned search parameters, int active version,
 * an optional recall curve for each version, the filter table
 * </pre>
 */
record IndexDirectory(Path path, DirectoryLock lock) implements Closeable {
    private static final FileFormat FORMAT = new FileFormat("HAKESEMB", 1, 1);
    private static final String MANIFEST = "index.manifest";

    /** Locks the directory, and loads what it holds into an empty store. */
    static IndexDirectory open(Path path, Store store) throws IOException {
        IndexDirectory directory = new IndexDirectory(path, DirectoryLock.acquire(path));
        try {
            if (Files.exists(path.resolve(MANIFEST))
                    || !TableImage.pagesIn(path).isEmpty()) {
                FORMAT.read(path.resolve(MANIFEST), in -> directory.read(in, store));
            } else {
                directory.create(store);
            }
            return directory;
        } catch (IOException | RuntimeException e) {
            directory.close();
            throw e;
        }
    }

    void save(Store store) throws IOException {
        Store.Image image = store.capture();
        TableImage.checkpoint(path.resolve(MANIFEST), FORMAT, image.tables(), out -> write(out, store, image));
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }

    /** A checkpoint deletes pages that it does not know, so a directory that holds anything else is left alone. */
    private void create(Store store) throws IOException {
        for (Path file : DurableFiles.list(path)) {
            if (!List.of("lock", "lost+found", MANIFEST + ".tmp")
                    .contains(file.getFileName().toString())) {
                throw new IOException(path + " is not empty, and has no " + MANIFEST);
            }
        }
        save(store);
    }

    private static void write(Encoder out, Store store, Store.Image image) {
        out.writeInt(store.dimension).writeString(store.metric.name());
        image.tables().getFirst().write(out);
        Generation generation = image.generation();
        out.writeBoolean(generation != null);
        if (generation != null) {
            List<Generation.Version> learned =
                    generation.versions().subList(1, generation.versions().size());
            out.writeBytes(generation.insert().toBytes());
            out.writeList(
                            learned,
                            (version, to) -> to.writeBytes(version.parameters().toBytes()))
                    .writeInt(generation.active());
            generation.versions().forEach(version -> out.writeOptional(version.curve(), RecallCurve::write));
            image.tables().getLast().write(out);
        }
    }

    private Store read(Decoder in, Store store) throws IOException {
        int dimension = in.readInt();
        String metric = in.readString();
        if (dimension != store.dimension || !metric.equals(store.metric.name())) {
            throw new IOException(path + " holds an index of " + dimension + " dimensions under " + metric + ", not "
                    + store.dimension + " under " + store.metric);
        }
        store.vectors.restore(path, in);
        Generation generation = null;
        if (in.readBoolean()) {
            generation = Generation.of(InsertParameters.fromBytes(in.readBytes()));
            for (byte[] learned : in.readList(Decoder::readBytes)) {
                generation = generation.with(SearchParameters.fromBytes(learned));
            }
            generation = generation.activate(in.readInt());
            for (int version = 0; version < generation.versions().size(); version++) {
                generation = generation.tuned(version, in.readOptional(RecallCurve::read));
            }
            generation.codes().restore(path, in);
        }
        store.serve(generation);
        return store;
    }
}
