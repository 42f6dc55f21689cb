package io.hakes.transfer.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.Zstd;
import io.hakes.transfer.row.Point;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * Writes points as Parquet, with the columns id, vector, metadata, document and expiresAt, and one of tenants if asked.
 * The metadata is JSON text, since its keys and types differ from point to point. The numbers of fields and constants
 * are those of parquet.thrift.
 */
public final class ParquetWriter {
    private static final byte[] MAGIC = "PAR1".getBytes(UTF_8);

    /** A row group is held in memory, here and by readers, and has one page for each column. */
    private static final int GROUP_BYTES = 4 << 20;

    private static final int INT64 = 2;
    private static final int FLOAT = 4;
    private static final int BYTE_ARRAY = 6;

    private static final int REQUIRED = 0;
    private static final int OPTIONAL = 1;
    private static final int REPEATED = 2;

    private static final int AS_STRING = 0;
    private static final int AS_LIST = 3;
    private static final int AS_UTC_MILLIS = 9;

    private static final int PLAIN = 0;
    private static final int RLE = 3;
    private static final int ZSTD = 6;
    private static final int DATA_PAGE = 0;

    private final OutputStream out;
    private final Column id = new Column(BYTE_ARRAY, "id");
    private final Column vector = new Column(FLOAT, "vector", "list", "element");
    private final Column metadata = new Column(BYTE_ARRAY, "metadata");
    private final Column document = new Column(BYTE_ARRAY, "document");
    private final Column expiresAt = new Column(INT64, "expiresAt");
    private final @Nullable Column tenant;
    private final List<Column> columns = new ArrayList<>(List.of(id, vector, metadata, document, expiresAt));
    private final List<ThriftWriter> groups = new ArrayList<>();
    private long position;
    private long rows;

    private record Column(int type, List<String> path, PageBuffer page) {
        Column(int type, String... path) {
            this(type, List.of(path), new PageBuffer());
        }

        ThriftWriter optional(int meaning) {
            return new ThriftWriter()
                    .i32(1, type)
                    .i32(3, OPTIONAL)
                    .string(4, path.getFirst())
                    .i32(6, meaning);
        }
    }

    /** The caller closes the stream after {@link #finish}. */
    public ParquetWriter(OutputStream out, boolean withTenants) throws IOException {
        tenant = withTenants ? new Column(BYTE_ARRAY, Point.TENANT) : null;
        if (tenant != null) {
            columns.add(tenant);
        }
        this.out = out;
        write(MAGIC);
    }

    public void add(Point point) throws IOException {
        id.page.addText(point.id());
        vector.page.addFloats(point.vectorBytes());
        metadata.page.addText(
                JsonMapper.shared().writeValueAsString(point.metadata() == null ? Map.of() : point.metadata()));
        document.page.addText(point.document());
        expiresAt.page.addLong(
                point.expiresAt() instanceof String time ? Instant.parse(time).toEpochMilli() : null);
        if (tenant != null) {
            tenant.page.addText(point.tenant());
        }
        rows++;
        if (columns.stream().mapToLong(column -> column.page.valueBytes()).sum() >= GROUP_BYTES) {
            endGroup();
        }
    }

    /** Writes the last rows and the footer. */
    public void finish() throws IOException {
        if (id.page.count() > 0) {
            endGroup();
        }
        List<ThriftWriter> schema = new ArrayList<>(List.of(
                new ThriftWriter().string(4, "point").i32(5, columns.size()),
                id.optional(AS_STRING),
                new ThriftWriter()
                        .i32(3, REQUIRED)
                        .string(4, "vector")
                        .i32(5, 1)
                        .i32(6, AS_LIST),
                new ThriftWriter().i32(3, REPEATED).string(4, "list").i32(5, 1),
                new ThriftWriter().i32(1, FLOAT).i32(3, REQUIRED).string(4, "element"),
                metadata.optional(AS_STRING),
                document.optional(AS_STRING),
                expiresAt.optional(AS_UTC_MILLIS)));
        if (tenant != null) {
            schema.add(tenant.optional(AS_STRING));
        }
        byte[] footer = new ThriftWriter()
                .i32(1, 1)
                .structs(2, schema)
                .i64(3, rows)
                .structs(4, groups)
                .string(6, "hakes")
                .toBytes();
        write(footer);
        write(PageBuffer.littleEndian(footer.length, Integer.BYTES));
        write(MAGIC);
    }

    private void endGroup() throws IOException {
        int groupRows = id.page.count();
        long groupBytes = 0;
        List<ThriftWriter> chunks = new ArrayList<>();
        for (Column column : columns) {
            int count = column.page.count();
            byte[] body = column.page.take();
            byte[] packed = Zstd.compress(body, 1);
            byte[] header = pageHeader(count, body.length, packed);
            ThriftWriter description = new ThriftWriter()
                    .i32(1, column.type)
                    .i32s(2, List.of(PLAIN, RLE))
                    .strings(3, column.path)
                    .i32(4, ZSTD)
                    .i64(5, count)
                    .i64(6, (long) header.length + body.length)
                    .i64(7, (long) header.length + packed.length)
                    .i64(9, position);
            chunks.add(new ThriftWriter().i64(2, 0).struct(3, description));
            groupBytes += (long) header.length + body.length;
            write(header);
            write(packed);
        }
        groups.add(new ThriftWriter().structs(1, chunks).i64(2, groupBytes).i64(3, groupRows));
    }

    private static byte[] pageHeader(int count, int unpackedBytes, byte[] packed) {
        CRC32 checksum = new CRC32();
        checksum.update(packed);
        return new ThriftWriter()
                .i32(1, DATA_PAGE)
                .i32(2, unpackedBytes)
                .i32(3, packed.length)
                .i32(4, (int) checksum.getValue())
                .struct(
                        5,
                        new ThriftWriter()
                                .i32(1, count)
                                .i32(2, PLAIN)
                                .i32(3, RLE)
                                .i32(4, RLE))
                .toBytes();
    }

    private void write(byte[] bytes) throws IOException {
        out.write(bytes);
        position += bytes.length;
    }
}
