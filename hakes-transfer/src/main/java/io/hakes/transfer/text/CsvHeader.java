package io.hakes.transfer.text;

import static io.hakes.transfer.error.TransferException.quote;
import static java.util.Objects.requireNonNullElse;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Choices;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.VectorColumns;
import io.hakes.transfer.row.VectorText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's separator and column names. They are found together: the header is the line that, split by the right
 * separator, names a vector that the next line has. What stands above it is a title.
 *
 * @param line the header's line, or 0 if there is none
 * @param commented whether lines that start with "# " are comments, as in the files of numpy.savetxt
 */
record CsvHeader(char separator, long line, List<String> names, boolean commented) {
    private static final String SEPARATORS = ",;\t|";
    private static final int LINES_SEARCHED = 30;
    private static final Pattern COMMENT_MARK = Pattern.compile("(?:[#%]+|//)(\\s*)(\\S+)");

    /** The first lines of a file, read in one way. */
    private record Sample(char separator, List<TableRecords.Line> lines) {
        /** Returns the lines without the comments that lead them. */
        List<TableRecords.Line> data() {
            return lines.stream()
                    .dropWhile(line -> line.isComment() && !HeaderlessTable.isData(line))
                    .toList();
        }
    }

    /** {@code problem} is why a line that is named like a header cannot be used. */
    private record Candidate(
            CsvHeader header,
            boolean confirmed,
            long width,
            @Nullable TransferException problem) {}

    static CsvHeader find(TableRecords.Opener file, Choices choices, TableOptions options) throws IOException {
        List<TransferException> faults = new ArrayList<>();
        List<Sample> samples = new ArrayList<>();
        for (char separator : (SEPARATORS + ' ').toCharArray()) {
            samples.add(sample(file, separator, requireNonNullElse(options.dialect(), Dialect.CSV), faults));
        }
        if (options.dialect() == null) {
            // A quote that is only text would swallow the lines after it.
            samples.add(sample(file, '\t', Dialect.PLAIN, faults));
        }
        samples.removeIf(sample -> sample.lines.isEmpty());
        if (samples.isEmpty()) {
            throw faults.stream().findFirst().orElse(new TransferException("the file has no rows"));
        }
        return options.columns().isEmpty() ? choose(samples, choices) : given(samples, options.columns());
    }

    private static CsvHeader given(List<Sample> samples, List<String> names) {
        // A separator that would split a vector in brackets is the wrong one.
        boolean oneCell = samples.stream().anyMatch(sample -> HeaderlessTable.isData(sample.lines.getFirst()));
        for (Sample sample : samples) {
            List<TableRecords.Line> data = sample.data();
            if (!data.isEmpty()
                    && data.getFirst().cells().size() == names.size()
                    && (!oneCell || HeaderlessTable.isData(data.getFirst()))) {
                int comments = sample.lines.size() - data.size();
                return new CsvHeader(
                        sample.separator,
                        comments == 0 ? 0 : sample.lines.get(comments - 1).number(),
                        names,
                        comments > 0);
            }
        }
        throw new TransferException("--columns names " + Reporter.count(names.size(), "column")
                + ", and the first row has another number of cells");
    }

    private static CsvHeader choose(List<Sample> samples, Choices choices) {
        Candidate best = samples.stream()
                .flatMap(sample -> candidates(sample, choices).stream())
                .max(Comparator.comparing(Candidate::confirmed).thenComparingLong(Candidate::width))
                .orElse(null);
        boolean confirmed = best != null && best.confirmed;
        // The numbers of a vector that is split at its commas can look like a header of numbered columns.
        if (best == null || !confirmed || best.header.names.stream().anyMatch(Notation::isNumber)) {
            Sample headerless = samples.stream()
                    .filter(sample -> sample.separator != ' ' && HeaderlessTable.isData(sample.lines.getFirst()))
                    .max(Comparator.comparingLong(sample -> sample.lines.stream()
                            .filter(HeaderlessTable::isData)
                            .count()))
                    .orElse(null);
            if (headerless != null) {
                return HeaderlessTable.guess(headerless.separator, headerless.lines);
            }
        }
        for (Sample sample : samples) {
            if (!confirmed && bare(sample) instanceof CsvHeader numbered) {
                return numbered;
            }
        }
        if (best == null) {
            CsvHeader widest = samples.stream()
                    .filter(sample ->
                            sample.separator != ' ' || sample.lines.getFirst().isComment())
                    .map(sample -> named(sample.separator, sample.lines.getFirst(), choices))
                    .max(Comparator.comparingInt(header -> header.names.size()))
                    .orElse(new CsvHeader(',', 1, List.of(), false));
            throw VectorColumns.missing(widest.names, choices).at("line " + widest.line);
        }
        if (best.problem != null) {
            throw best.problem.at("line " + best.header.line);
        }
        return best.header;
    }

    private static List<Candidate> candidates(Sample sample, Choices choices) {
        List<TableRecords.Line> lines = sample.lines;
        List<Candidate> candidates = new ArrayList<>();
        for (int i = 0; i < lines.size() && !isBare(lines.getFirst().cells()); i++) {
            // Only a comment names columns between spaces, and a comment that is one phrase is a title.
            boolean comment = lines.get(i).isComment();
            if (comment ? lines.get(i).cells().size() > 1 : sample.separator != ' ') {
                named(sample.separator, lines.get(i), choices)
                        .judge(i + 1 < lines.size() ? lines.get(i + 1).cells() : List.of(), choices)
                        .filter(candidate -> !candidate.header.isDataOf(lines, choices))
                        .filter(candidate -> candidate.confirmed || sample.separator != ' ')
                        .ifPresent(candidates::add);
            }
        }
        return candidates;
    }

    /**
     * Numbers the columns of a file that holds only numbers, or returns null. A comment with a word above each column
     * may say that one is no component, unless the words are letters such as x, y and z.
     */
    private static @Nullable CsvHeader bare(Sample sample) {
        List<TableRecords.Line> data = sample.data();
        if (data.isEmpty() || !isBare(data.getFirst().cells())) {
            return null;
        }
        int width = data.getFirst().cells().size();
        if (data.size() < sample.lines.size()) {
            TableRecords.Line comment = sample.lines.get(sample.lines.size() - data.size() - 1);
            List<String> words = comment.cells().stream()
                    .map(cell -> cell.replaceFirst("^#\\s*", ""))
                    .filter(cell -> !cell.isEmpty())
                    .toList();
            if (words.size() == width && words.stream().anyMatch(word -> word.length() > 1)) {
                throw new TransferException(
                        comment.place(),
                        "found no vector among " + Layout.list(words)
                                + "; name the columns anew, as in --columns id,v0,v1");
            }
        }
        return new CsvHeader(
                sample.separator,
                0,
                IntStream.range(0, width).mapToObj(Integer::toString).toList(),
                true);
    }

    /** Tells whether the file has only numbers, and no names for them. */
    boolean isNumbered() {
        return line == 0 && commented;
    }

    /** Tells a row from the header, what stands above it, and comments. */
    boolean isRow(TableRecords.Line record) {
        return record.number() > line
                && !(commented
                        && record.isComment()
                        && (isNumbered() || record.cells().size() != names.size()));
    }

    /** Under a wrong separator, quotes seem misplaced; so a fault only ends the sample. */
    private static Sample sample(
            TableRecords.Opener file, char separator, Dialect dialect, List<TransferException> faults)
            throws IOException {
        List<TableRecords.Line> lines = new ArrayList<>();
        try (TableRecords records = file.open(separator, dialect)) {
            for (TableRecords.Line next; lines.size() < LINES_SEARCHED && (next = records.next()) != null; ) {
                lines.add(next);
            }
        } catch (TransferException e) {
            faults.add(e);
        }
        return new Sample(separator, lines);
    }

    /** Numbers are data, unless they count up from 0 or 1 as the header that pandas gives an array does. */
    private static boolean isBare(List<String> cells) {
        int from = cells.getFirst().equals("1") ? 1 : 0;
        return cells.size() > 1
                && cells.stream().allMatch(Notation::isNumber)
                && !IntStream.range(0, cells.size()).allMatch(i -> cells.get(i).equals(Integer.toString(from + i)));
    }

    private static CsvHeader named(char separator, TableRecords.Line line, Choices choices) {
        List<String> cells = withoutCommentMark(separator, line.cells(), choices);
        List<String> names = IntStream.range(0, cells.size())
                .mapToObj(i -> cells.get(i).isBlank()
                        ? Layout.unnamed(i)
                        : cells.get(i).strip())
                .toList();
        return new CsvHeader(separator, line.number(), names, !cells.equals(line.cells()));
    }

    /** The mark of "# v0,v1" or "#id,v0" is no part of the first name. That of "#", "#tags" or "# of pages" is. */
    private static List<String> withoutCommentMark(char separator, List<String> cells, Choices choices) {
        if (separator == ' ') {
            return cells.size() > 1 ? cells.subList(1, cells.size()) : cells;
        }
        Matcher marked = COMMENT_MARK.matcher(cells.getFirst());
        if (!marked.matches() || choices.names(cells.getFirst())) {
            return cells;
        }
        String name = String.valueOf(marked.group(2));
        if ("".equals(marked.group(1)) && !Layout.hasRole(name, choices)) {
            return cells;
        }
        return Stream.concat(Stream.of(name), cells.stream().skip(1)).toList();
    }

    private Optional<Candidate> judge(List<String> below, Choices choices) {
        long width = IntStream.range(0, names.size())
                .filter(i -> !names.get(i).equals(Layout.unnamed(i)))
                .count();
        try {
            VectorColumns vector = VectorColumns.find(names, choices);
            if (vector == null) {
                return Optional.empty();
            }
            Predicate<String> fits =
                    choices.embeds() ? _ -> true : vector.spread() ? Notation::isNumber : VectorText::resembles;
            boolean confirmed = below.size() == names.size()
                    && vector.indexes().stream().map(below::get).allMatch(fits);
            return Optional.of(new Candidate(this, confirmed, width, repeatedName(choices)));
        } catch (TransferException e) {
            return Optional.of(new Candidate(this, false, width, e));
        }
    }

    /** A row such as "a,0,1" reads like numbered columns. It is data if a line above it is about as full. */
    private boolean isDataOf(List<TableRecords.Line> lines, Choices choices) {
        long filled = names.stream().filter(name -> !Layout.isUnnamed(name)).count();
        List<String> worded = names.stream()
                .filter(name -> name.chars().anyMatch(Character::isLetter))
                .toList();
        try {
            return VectorColumns.find(worded, choices) == null
                    && lines.stream()
                            .anyMatch(above -> above.number() < line
                                    && above.cells().stream()
                                                    .filter(cell -> !cell.isBlank())
                                                    .count()
                                            >= filled - 1);
        } catch (TransferException _) {
            return false;
        }
    }

    private @Nullable TransferException repeatedName(Choices choices) {
        Set<String> seen = new HashSet<>();
        return names.stream()
                .filter(name -> !seen.add(name) && !choices.skips(name))
                .findFirst()
                .map(name -> new TransferException("two columns are named " + quote(name)))
                .orElse(null);
    }

    /** Returns a line's cells, one for each name. Empty cells after the last named column do not count. */
    List<String> cellsOf(TableRecords.Line row) {
        List<String> cells = row.cells();
        if (cells.size() == names.size()) {
            return cells;
        }
        boolean fits = cells.size() > names.size()
                ? cells.stream().skip(names.size()).allMatch(String::isEmpty)
                : IntStream.range(cells.size(), names.size())
                        .allMatch(i -> names.get(i).equals(Layout.unnamed(i)));
        if (!fits) {
            throw new TransferException(
                    row.place(),
                    "the row has " + Reporter.count(cells.size(), "cell") + ", and the "
                            + (line == 0 ? "first" : "header")
                            + " has " + names.size()
                            + (cells.size() > names.size()
                                    ? "; a cell that holds " + quote(separator) + " needs quotes"
                                    : ""));
        }
        return IntStream.range(0, names.size())
                .mapToObj(i -> i < cells.size() ? cells.get(i) : "")
                .toList();
    }
}
