package io.hakes.index.fault;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.hakes.index.Seeds;
import io.hakes.index.file.DurableFiles;
import io.hakes.index.file.FileFormat;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Does to stored files what disks and people do. */
public final class Damage {
    /** Asserts what should hold of a damaged directory. */
    public interface Check {
        void run() throws Exception;
    }

    private Damage() {}

    /**
     * Runs the check with the file missing, and with a bit flipped and the file cut at each of about so many offsets.
     * Its directory is put back after each.
     */
    public static void everyWay(Path file, int offsets, Check check) throws IOException {
        Map<Path, byte[]> before = read(file.getParent());
        byte[] intact = before.get(file);
        Random random = Seeds.random(1);
        Files.delete(file);
        check(file + " is missing", check, before);
        for (int at : IntStream.concat(
                        IntStream.of(0, 8, FileFormat.HEADER_BYTES, intact.length - 1),
                        random.ints((long) offsets * Fuzz.TIMES, 0, intact.length))
                .distinct()
                .toArray()) {
            flip(file, at, random.nextInt(Byte.SIZE));
            check(file + " has a bit flipped at " + at, check, before);
            cut(file, at);
            check(file + " is cut at " + at, check, before);
        }
    }

    /** Flips a bit in place, so that a mapping of the file shows it too. */
    public static void flip(Path file, int at, int bit) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[at] ^= (byte) (1 << bit);
        Files.write(file, bytes, StandardOpenOption.WRITE);
    }

    public static void cut(Path file, long length) throws IOException {
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) length));
    }

    /** Returns all that follows a file's header. */
    public static byte[] body(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        return Arrays.copyOfRange(bytes, FileFormat.HEADER_BYTES, bytes.length);
    }

    /** Gives a file another version and body, under checksums that hold. */
    public static void forge(Path file, int version, byte[] body) throws IOException {
        String magic = new String(Files.readAllBytes(file), 0, 8, US_ASCII);
        Files.delete(file);
        new FileFormat(magic, version, version)
                .overwrite(file, out -> out.writeRaw(MemorySegment.ofArray(body)), false);
    }

    /** Returns the content of every file within a directory, in a form that can be compared. */
    public static Map<Path, String> contents(Path directory) throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        read(directory)
                .forEach((file, bytes) -> contents.put(file, HexFormat.of().formatHex(bytes)));
        return contents;
    }

    /** Copies the files of a directory, as a kill would leave them, in place of whatever is at {@code to}. */
    public static Path copy(Path from, Path to) throws IOException {
        DurableFiles.deleteTree(to);
        Files.createDirectory(to);
        for (Path file : files(from)) {
            Files.copy(file, to.resolve(file.getFileName()));
        }
        return to;
    }

    /** Returns the files within a directory that hold anything, in name order. */
    public static List<Path> files(Path directory) throws IOException {
        try (Stream<Path> paths = Files.walk(directory)) {
            return paths.filter(path -> Files.isRegularFile(path) && !path.endsWith("lock"))
                    .sorted()
                    .toList();
        }
    }

    private static Map<Path, byte[]> read(Path directory) throws IOException {
        Map<Path, byte[]> contents = new TreeMap<>();
        for (Path file : files(directory)) {
            contents.put(file, Files.readAllBytes(file));
        }
        return contents;
    }

    private static void check(String damage, Check check, Map<Path, byte[]> before) throws IOException {
        try {
            check.run();
        } catch (Exception | AssertionError e) {
            throw new AssertionError("when " + damage + ": " + e.getMessage(), e);
        }
        for (Path file : files(before.keySet().iterator().next().getParent())) {
            Files.delete(file);
        }
        for (Map.Entry<Path, byte[]> file : before.entrySet()) {
            Files.write(file.getKey(), file.getValue());
        }
    }
}
