package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.client.CollectionInfo;
import io.hakes.client.HakesCollection;
import io.hakes.transfer.array.NpyHeader;
import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Output;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.parquet.ParquetWriter;
import io.hakes.transfer.rest.RemoteCollection;
import io.hakes.transfer.text.IdList;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** Writes a collection's points to files, which appear only once they are whole. */
final class Exporter {
    private static final JsonMapper JSON = JsonMapper.builder(
                    JsonFactory.builder().rootValueSeparator("").build())
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .disable(SerializationFeature.FLUSH_AFTER_WRITE_VALUE)
            .build();

    private final RemoteCollection collection;
    private final CollectionInfo description;
    private final @Nullable String tenant;
    private final boolean allTenants;
    private final Reporter reporter;
    private long count;

    /** Of a collection with tenants it writes the one that is given or that the key names, or else all. */
    Exporter(RemoteCollection collection, CollectionInfo description, @Nullable String tenant, Reporter reporter) {
        if (tenant != null && !description.multiTenant()) {
            throw new TransferException(
                    "collection " + quote(collection.name()) + " has no tenants; leave out --tenant");
        }
        this.tenant = tenant;
        allTenants = description.multiTenant() && tenant == null && !collection.keyNamesTenant();
        this.collection = collection;
        this.description = description;
        this.reporter = reporter;
    }

    /** Returns the number of points. A float is written with the fewest digits that read back as its bits. */
    long toJsonLines(Path file, boolean gzip) throws IOException {
        try (Output output = new Output(file)) {
            try (OutputStream out = gzip ? new GZIPOutputStream(output.stream(), 1 << 16) : output.stream();
                    JsonGenerator json = JSON.createGenerator(out)) {
                forEachPoint(point -> {
                    point.writeJson(json, () -> json.writePOJO(point.vector()));
                    json.writeRaw('\n');
                });
            }
            output.commit();
        }
        return count;
    }

    /** Returns the number of points. */
    long toParquet(Path file) throws IOException {
        try (Output output = new Output(file)) {
            try (OutputStream out = output.stream()) {
                ParquetWriter parquet = new ParquetWriter(out, allTenants);
                forEachPoint(parquet::add);
                parquet.finish();
            }
            output.commit();
        }
        return count;
    }

    /** Returns the number of points. The ids are a JSON list, since they may hold any character. */
    long toNpy(Path file) throws IOException {
        if (allTenants) {
            throw new TransferException(
                    "an array has no place for tenants; name one with --tenant, or write JSON Lines or Parquet");
        }
        try (Output vectors = new Output(file);
                Output ids = new Output(IdList.beside(file))) {
            try (OutputStream out = vectors.stream();
                    JsonGenerator list = JSON.createGenerator(ids.stream())) {
                out.write(NpyHeader.ofFloats(0, description.dimension()));
                list.writeStartArray();
                forEachPoint(point -> {
                    out.write(point.vectorBytes());
                    list.writeString(point.id());
                });
                list.writeEndArray().writeRaw('\n');
            }
            vectors.overwriteStart(NpyHeader.ofFloats(count, description.dimension()));
            ids.commit();
            vectors.commit();
        }
        return count;
    }

    private void forEachPoint(RemoteCollection.PointSink sink) throws IOException {
        long expected = tenant == null
                ? requireNonNullElse(description.count(), 0L)
                : collection.call(tenant, HakesCollection::count);
        RemoteCollection.PointSink counting = point -> {
            sink.accept(point);
            reporter.progress("Exporting", ++count, expected);
        };
        if (allTenants) {
            collection.scrollTenants(counting);
        } else {
            collection.scroll(tenant, counting);
        }
    }
}
