package io.hakes.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Reporter;
import io.hakes.transfer.row.Layout;
import io.hakes.transfer.row.Row;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the several files of an import.
 *
 * @param partition the values of the folders named like {@code lang=en} that it lies in, as pandas and Spark write them
 */
record DataFile(Path path, Map<String, @Nullable Object> partition) {
    private static final Pattern COLUMNAR = Pattern.compile("(?i).*\\.(parquet|pq|arrow|feather)");
    private static final Pattern OTHER_DATA = Pattern.compile("(?i)(?!.*\\.ids\\.json$)"
            + "(.*\\.(npy|npz|fvecs|h5|hdf5|jsonl|ndjson|json|csv|tsv)|part-[^.]*|\\d+_\\d+)(\\.gz)?");
    private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

    /** Returns the files in the order given, and those of a folder by name, where part-2 comes before part-10. */
    static List<DataFile> list(List<Path> arguments, Reporter reporter) throws IOException {
        List<DataFile> files = new ArrayList<>();
        for (Path argument : arguments) {
            if (!Files.exists(argument)) {
                throw new TransferException(argument.toString(), "there is no such file or folder");
            }
            if (Files.isDirectory(argument)) {
                inFolder(argument, reporter).forEach(path -> files.add(new DataFile(path, partition(path))));
            } else {
                files.add(new DataFile(argument, partition(argument)));
            }
        }
        typePartitions(files);
        return files;
    }

    private static List<Path> inFolder(Path folder, Reporter reporter) throws IOException {
        if (Files.exists(folder.resolve("_delta_log"))) {
            throw new TransferException(
                    folder.toString(),
                    "this is a Delta table, whose files also hold deleted rows; write it as plain Parquet first");
        }
        List<Path> all;
        try (Stream<Path> tree = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            all = tree.filter(Files::isRegularFile)
                    .filter(path -> !isHidden(folder.relativize(path)))
                    .sorted(Comparator.comparing(DataFile::sortKey))
                    .toList();
        }
        // Beside Parquet or Arrow, a JSON file describes the data and is none of it.
        Pattern data = all.stream().anyMatch(path -> isNamed(path, COLUMNAR)) ? COLUMNAR : OTHER_DATA;
        List<String> others = all.stream()
                .filter(path -> !isNamed(path, data) && !path.toString().endsWith(".ids.json"))
                .map(path -> folder.relativize(path).toString())
                .toList();
        List<Path> files = all.stream().filter(path -> isNamed(path, data)).toList();
        if (files.isEmpty()) {
            throw new TransferException(
                    folder.toString(),
                    "no file in this folder is named like data, such as x.parquet; give the files by their names");
        }
        if (!others.isEmpty()) {
            reporter.note("Leaving out " + Layout.list(others) + " in " + folder + ".");
        }
        return files;
    }

    private static boolean isNamed(Path path, Pattern name) {
        return name.matcher(String.valueOf(path.getFileName())).matches();
    }

    /** Writers keep their marks, checksums and unfinished files under names that start with a dot or an underscore. */
    private static boolean isHidden(Path relative) {
        return IntStream.range(0, relative.getNameCount())
                .anyMatch(i -> relative.getName(i).toString().matches("[._][^=]*"));
    }

    private static String sortKey(Path path) {
        return Pattern.compile("\\d+")
                .matcher(path.toString())
                .replaceAll(digits -> "%20s".formatted(digits.group()).replace(' ', '0'));
    }

    private static Map<String, @Nullable Object> partition(Path path) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        for (int i = 0; i < path.getNameCount() - 1; i++) {
            String folder = path.getName(i).toString();
            int equals = folder.indexOf('=');
            if (equals > 0) {
                String value = folder.substring(equals + 1);
                values.put(unescape(folder.substring(0, equals)), value.equals(NO_VALUE) ? null : unescape(value));
            }
        }
        return values;
    }

    private static String unescape(String name) {
        return URLDecoder.decode(name.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
    }

    /** As in a CSV column, the values of a key are integers or booleans only if all of them are. */
    private static void typePartitions(List<DataFile> files) {
        for (String key : files.stream()
                .flatMap(file -> file.partition.keySet().stream())
                .distinct()
                .toList()) {
            List<String> values = files.stream()
                    .flatMap(file -> Stream.ofNullable(file.partition.get(key)))
                    .map(String::valueOf)
                    .toList();
            boolean integers = values.stream().allMatch(value -> value.matches("0|-?[1-9]\\d{0,17}"));
            if (integers || values.stream().allMatch(value -> value.matches("(?i)true|false"))) {
                files.forEach(file -> file.partition.computeIfPresent(
                        key,
                        (_, value) ->
                                integers ? new Row.Numeral(value.toString()) : Boolean.valueOf(value.toString())));
            }
        }
    }
}
