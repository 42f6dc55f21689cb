package io.hakes.transfer.text;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.row.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Names the columns of a table that starts with its data, as PostgreSQL's COPY writes one by default. */
final class HeaderlessTable {
    private static final Pattern VECTOR = Pattern.compile("[\\[{]\\s*[-+.\\deE]+[,\\s][-+.\\deE,\\s]*[]}]");
    private static final Pattern ID = Pattern.compile("[\\w:/#@-]{1,128}");

    private HeaderlessTable() {}

    /** Tells whether a line has a vector in one cell, which no header has. */
    static boolean isData(TableRecords.Line line) {
        return line.cells().stream().anyMatch(VECTOR.asMatchPredicate());
    }

    /**
     * Takes the columns for an id, a document and a vector, of which the first two may be absent, if the first lines
     * bear that out. Any other table needs its names from the user.
     */
    static CsvHeader guess(char separator, List<TableRecords.Line> lines) {
        List<String> first = lines.getFirst().cells();
        List<String> names = new ArrayList<>();
        for (int i = 0; i < first.size(); i++) {
            int column = i;
            List<String> cells = lines.stream()
                    .filter(line -> line.cells().size() == first.size())
                    .map(line -> line.cells().get(column))
                    .toList();
            boolean ids = i == 0
                    && cells.stream().allMatch(ID.asMatchPredicate())
                    && Set.copyOf(cells).size() == cells.size();
            String name = VECTOR.matcher(first.get(i)).matches() ? "vector" : ids ? "id" : "text";
            boolean words = cells.stream()
                    .anyMatch(cell -> !cell.startsWith("{")
                            && cell.chars().filter(Character::isLetter).count() > 1
                            && Times.instant(cell) == null);
            if (names.contains(name) || (name.equals("text") && !words)) {
                throw new TransferException(
                        lines.getFirst().place(),
                        "there is no header to say what the " + first.size()
                                + " columns are; name them in their order, as in --columns id,text,year,vector");
            }
            names.add(name);
        }
        return new CsvHeader(separator, 0, names, false);
    }
}
