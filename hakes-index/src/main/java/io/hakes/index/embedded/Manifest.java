package io.hakes.index.embedded;

import io.hakes.index.checkpoint.Attachment;
import io.hakes.index.checkpoint.Checkpoint;
import io.hakes.index.file.Decoder;
import io.hakes.index.file.Encoder;
import io.hakes.index.file.FileFormat;
import io.hakes.index.params.InsertParameters;
import io.hakes.index.params.SearchParameters;
import io.hakes.index.rows.TableSource;
import io.hakes.index.tune.RecallCurve;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The layout of an embedded index's manifest, and of the file of parameters that it names:
 *
 * <pre>
 * manifest    int dimension, string metric, the vector table, boolean built,
 *             if it is: the name of the parameters' file, int active version, an optional curve for each version,
 *             the filter table, boolean whether a write log follows
 * parameters  insert parameters, list of learned search parameters
 * </pre>
 *
 * Version 1 has the parameters themselves in place of the name, a filter table only if it is built, no rules in its
 * curves, and no word of a log. For the thread that holds the index's maintenance lock.
 */
final class Manifest {
    static final FileFormat FORMAT = new FileFormat("HAKESEMB", 1, 2);

    /** What is left to do once a manifest has been read. */
    record Found(boolean lacksFilterTable, boolean hasLog) {}

    /** The attachment for a build's parameters. A generation's versions are only ever added to. */
    private record SavedParameters(InsertParameters insert, int versions, Attachment attachment) {
        static SavedParameters of(Generation generation) {
            return new SavedParameters(
                    generation.requireBuilt(),
                    generation.versions().size(),
                    new Attachment(out -> writeParameters(out, generation)));
        }

        boolean areOf(Generation generation) {
            return insert.equals(generation.insert())
                    && versions == generation.versions().size();
        }
    }

    private final Store store;
    private @Nullable SavedParameters parameters;

    Manifest(Store store) {
        this.store = store;
    }

    /** Returns the checkpoint that saves an image of the store. */
    Checkpoint checkpoint(Store.Image image, Runnable onCommit) {
        Generation generation = image.generation();
        if (generation.insert() != null && (parameters == null || !parameters.areOf(generation))) {
            parameters = SavedParameters.of(generation);
        }
        List<Attachment> attachments = parameters == null ? List.of() : List.of(parameters.attachment());
        return new Checkpoint(
                List.of(image.vectors(), image.codes()), attachments, out -> write(out, image, attachments), onCommit);
    }

    /** Loads the tables and the parameters into the store, which is empty. */
    Found read(TableSource source, Decoder in) throws IOException {
        int dimension = in.readInt();
        String metric = in.readString();
        if (dimension != store.dimension || !metric.equals(store.metric.name())) {
            throw new IOException(source.directory() + " holds an index of " + dimension + " dimensions under " + metric
                    + ", not " + store.dimension + " under " + store.metric);
        }
        store.vectors.restore(source, in);
        boolean built = in.readBoolean();
        boolean firstRelease = source.listsRows();
        Generation generation = built ? readBuilt(source, in) : Generation.of(null);
        if (built || !firstRelease) {
            generation.codes().restore(source, in);
        }
        store.serve(generation);
        return new Found(firstRelease && !built, !firstRelease && in.readBoolean());
    }

    private void write(Encoder out, Store.Image image, List<Attachment> attachments) {
        out.writeInt(store.dimension).writeString(store.metric.name());
        image.vectors().write(out);
        Generation generation = image.generation();
        out.writeBoolean(generation.insert() != null);
        if (generation.insert() != null) {
            attachments.getFirst().writeName(out);
            out.writeInt(generation.active());
            generation.versions().forEach(version -> out.writeOptional(version.curve(), RecallCurve::write));
        }
        image.codes().write(out);
        out.writeBoolean(image.logged() != null);
    }

    private Generation readBuilt(TableSource source, Decoder in) throws IOException {
        Generation generation = source.listsRows() ? readParameters(in) : readAttachment(source, in.readString());
        generation = generation.activate(in.readInt());
        for (int version = 0; version < generation.versions().size(); version++) {
            generation = generation.tuned(
                    version, in.readOptional(source.listsRows() ? RecallCurve::readWithoutRules : RecallCurve::read));
        }
        return generation;
    }

    private Generation readAttachment(TableSource source, String name) throws IOException {
        Generation generation = Attachment.read(source.directory(), name, Manifest::readParameters);
        parameters = SavedParameters.of(generation);
        parameters.attachment().storedAs(name);
        return generation;
    }

    private static void writeParameters(Encoder out, Generation generation) {
        List<Generation.Version> learned =
                generation.versions().subList(1, generation.versions().size());
        out.writeBytes(generation.requireBuilt().toBytes())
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
