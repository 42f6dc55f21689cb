package io.hakes.transfer;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Point;
import io.hakes.transfer.row.PointMapper;
import io.hakes.transfer.row.Row;
import io.hakes.transfer.row.RowSource;
import java.io.IOException;
import java.util.function.ObjLongConsumer;

/** The loop of an import, whether its points are then written or only shown. */
final class PointReader {
    private PointReader() {}

    /** Gives each point and its number to the sink, and returns how many there were. A failure gets its row's place. */
    static long forEach(RowSource rows, PointMapper mapper, Reporter reporter, ObjLongConsumer<Point> sink) {
        RepeatedIds ids = new RepeatedIds();
        long count = 0;
        try {
            for (Row row; (row = rows.next()) != null; count++) {
                Point point = mapper.map(row);
                sink.accept(point, count);
                ids.add(point.tenant(), point.id(), rows.place());
            }
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw TransferException.of(e).at(rows.place());
        }
        if (count == 0) {
            throw new TransferException("the file has no rows");
        }
        mapper.finish();
        ids.warning().ifPresent(reporter::note);
        return count;
    }
}
