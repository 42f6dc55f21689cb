package io.hakes.transfer.array;

import io.hakes.transfer.file.Input;
import io.hakes.transfer.file.Reporter;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A .npy array that is stored column after column. A block of rows is gathered with one read from each column. */
final class FortranSource extends ArraySource {
    private static final int BLOCK_ELEMENTS = 1 << 21;

    private final NpyHeader header;
    private final Reporter reporter;
    private final FileChannel file;
    private final int blockRows;
    private final float[][] columns;

    FortranSource(Path path, NpyHeader header, Reporter reporter) throws IOException {
        this.header = header;
        this.reporter = reporter;
        long bytes = Files.size(path) - header.length();
        if (bytes / header.dimension() / header.elementBytes() < header.rows()) {
            throw new EOFException();
        }
        file = FileChannel.open(path);
        blockRows = BLOCK_ELEMENTS / header.dimension();
        columns = new float[header.dimension()][];
    }

    @Override
    float @Nullable [] read(long number) throws IOException {
        if (number >= header.rows()) {
            return null;
        }
        int within = (int) (number % blockRows);
        if (within == 0) {
            load(number, (int) Math.min(blockRows, header.rows() - number));
        }
        float[] vector = new float[columns.length];
        for (int i = 0; i < vector.length; i++) {
            vector[i] = columns[i][within];
        }
        return vector;
    }

    private void load(long first, int count) throws IOException {
        reporter.progress(Input.IMPORTING, first, header.rows());
        InputStream in = Channels.newInputStream(file);
        for (int i = 0; i < columns.length; i++) {
            file.position(header.length() + (i * header.rows() + first) * header.elementBytes());
            columns[i] = header.decode(readFully(in, count * header.elementBytes(), header.order()));
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
