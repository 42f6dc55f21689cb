package io.hakes.transfer;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Point;
import io.hakes.transfer.row.PointMapper;
import io.hakes.transfer.row.RowSource;
import java.io.PrintWriter;
import java.io.StringWriter;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.json.JsonMapper;

/** Shows the first points of an import as they would be stored, and reads the rest for faults. It asks no server. */
final class DryRun {
    private static final int POINTS_SHOWN = 5;
    private static final int COMPONENTS_SHOWN = 16;

    private final PrintWriter out;
    private final Reporter reporter;
    private int dimension;

    DryRun(PrintWriter out, Reporter reporter) {
        this.out = out;
        this.reporter = reporter;
    }

    void run(RowSource rows, PointMapper mapper) {
        long count = PointReader.forEach(rows, mapper, reporter, (point, number) -> {
            dimension = number == 0 ? point.vector().length : dimension;
            if (point.vector().length != dimension) {
                throw new TransferException("the vector has " + Reporter.count(point.vector().length, "dimension")
                        + ", and those before it have " + dimension);
            }
            if (number < POINTS_SHOWN) {
                show(point);
            }
        });
        reporter.note("Would import " + Reporter.count(count, "row")
                + (dimension == 0 ? "" : " of " + Reporter.count(dimension, "dimension")) + ". Nothing was written.");
    }

    private void show(Point point) {
        float[] vector = point.vector();
        StringWriter line = new StringWriter();
        try (JsonGenerator json = JsonMapper.shared().createGenerator(line)) {
            point.writeJson(json, () -> {
                json.writeStartArray();
                for (int i = 0; i < Math.min(vector.length, COMPONENTS_SHOWN); i++) {
                    json.writeNumber(vector[i]);
                }
                if (vector.length > COMPONENTS_SHOWN) {
                    json.writeString("and " + (vector.length - COMPONENTS_SHOWN) + " more");
                }
                json.writeEndArray();
            });
        }
        // The bar would else be drawn over the line.
        reporter.close();
        out.println(line);
        out.flush();
    }
}
