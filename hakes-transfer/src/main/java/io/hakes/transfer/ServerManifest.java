package io.hakes.transfer;

import static io.hakes.transfer.error.TransferException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.hakes.transfer.error.TransferException;
import io.hakes.transfer.file.Output;
import io.hakes.transfer.file.Reporter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * What the backup of a whole server holds beside its collections' files. It is stored as one line with a mark, a
 * version and the CRC-32C of the rest, and then as JSON.
 *
 * @param collections the name of each collection's file in the folder
 * @param aliases the collection of each alias
 * @param keys as the server gave them, with their hashes; null if there are none
 */
record ServerManifest(
        String createdAt,
        Map<String, String> collections,
        Map<String, String> aliases,
        @Nullable JsonNode keys) {
    static final String FILE = "manifest";

    /** A file's name can lead nowhere but into the folder. */
    static final Pattern BACKUP_FILE = Pattern.compile("[A-Za-z0-9][\\w.~-]*\\.hakes");

    private static final int VERSION = 1;
    private static final Pattern HEADER = Pattern.compile("HAKESALL (\\d{1,9}) (\\p{XDigit}{8})\n");
    private static final JsonMapper JSON = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    /** Returns words like "2 collections, 1 alias and 0 keys". */
    static String describe(long collections, long aliases, long keys) {
        return Reporter.count(collections, "collection") + ", " + Reporter.count(aliases, "alias") + " and "
                + Reporter.count(keys, "key");
    }

    int keyCount() {
        return keys == null ? 0 : keys.path("keys").size();
    }

    void write(Path folder) throws IOException {
        byte[] json = (JSON.writerWithDefaultPrettyPrinter().writeValueAsString(this) + "\n").getBytes(UTF_8);
        try (Output output = new Output(folder.resolve(FILE))) {
            try (OutputStream out = output.stream()) {
                out.write(("HAKESALL " + VERSION + " " + checksum(json) + "\n").getBytes(UTF_8));
                out.write(json);
            }
            output.commit();
        }
    }

    /** Reads the manifest, and checks that the files which it names are there. */
    static ServerManifest read(Path folder) {
        Path file = folder.resolve(FILE);
        if (!Files.isRegularFile(file)) {
            throw new TransferException(folder + " is not a folder that backup-all wrote"
                    + (Files.isRegularFile(folder) ? "; hakes restore reads the backup of one collection" : ""));
        }
        try {
            ServerManifest manifest = parse(Files.readAllBytes(file));
            for (String name : manifest.collections.values()) {
                if (!BACKUP_FILE.matcher(name).matches() || !Files.isRegularFile(folder.resolve(name))) {
                    throw new TransferException("it names " + quote(name) + ", which is not in its folder");
                }
            }
            return manifest;
        } catch (IOException | RuntimeException e) {
            throw new TransferException(TransferException.of(e).in(file));
        }
    }

    private static ServerManifest parse(byte[] bytes) {
        Matcher header = HEADER.matcher(new String(bytes, UTF_8));
        if (!header.lookingAt()) {
            throw new TransferException(
                    "the backup is corrupt: it does not start with HAKESALL, a version and a checksum");
        }
        byte[] json = Arrays.copyOfRange(bytes, header.end(), bytes.length);
        if (!checksum(json).equals(header.group(2))) {
            throw new TransferException("the backup is corrupt: it fails its checksum");
        }
        if (Integer.parseInt(header.group(1)) != VERSION) {
            throw new TransferException(
                    "the backup has version " + header.group(1) + ", and this release reads version " + VERSION);
        }
        return JSON.readValue(json, ServerManifest.class);
    }

    private static String checksum(byte[] bytes) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes);
        return HexFormat.of().toHexDigits((int) checksum.getValue());
    }
}
