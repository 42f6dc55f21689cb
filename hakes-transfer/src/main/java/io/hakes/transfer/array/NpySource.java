package io.hakes.transfer.array;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Input;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A .npy array that is stored row after row. */
public final class NpySource extends ArraySource {
    private final NpyHeader header;
    private final InputStream in;

    /** Takes over the stream, which is at the first element. */
    NpySource(InputStream in, NpyHeader header) {
        this.header = header;
        this.in = in;
    }

    /** Opens an array of either order. */
    public static RowSource open(Input input) throws IOException {
        InputStream in = input.open(Input.IMPORTING);
        try {
            NpyHeader header = NpyHeader.read(in);
            if (!header.fortran()) {
                return new NpySource(in, header);
            }
            in.close();
            return new FortranSource(input.seekable(), header, input.reporter());
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    @Override
    float @Nullable [] read(long number) throws IOException {
        if (number < header.rows()) {
            return header.decode(readFully(in, header.dimension() * header.elementBytes(), header.order()));
        }
        // Reading to the end also makes gzip check its sum.
        if (in.read() >= 0) {
            throw new TransferException("more follows the array, as when numpy.save is called twice on one file");
        }
        return null;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
