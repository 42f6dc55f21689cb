package io.hakes.server.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.hakes.server.harness.Api;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import tools.jackson.databind.JsonNode;

/** A backup taken apart and put together as docs/backup.md describes it, with none of the server's code. */
record BackupFile(int version, List<Part> parts) {
    static final int HEAD_BYTES = 16;

    record Part(String tag, byte[] body) {}

    static BackupFile read(Path file) throws IOException {
        ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        List<Part> parts = new ArrayList<>();
        for (int at = HEAD_BYTES;
                at < in.limit();
                at += HEAD_BYTES + parts.getLast().body().length) {
            byte[] body = new byte[in.getInt(at + 4)];
            in.get(at + HEAD_BYTES, body);
            parts.add(new Part(new String(in.array(), at, 4, US_ASCII), body));
        }
        return new BackupFile(in.getInt(8), parts);
    }

    byte[] bytes() {
        ByteBuffer out = buffer(start(parts.size()));
        out.put("HAKESBAK".getBytes(US_ASCII)).putInt(version);
        int seal = seal(0, out);
        for (Part part : parts) {
            out.put(part.tag().getBytes(US_ASCII)).putInt(part.body().length).putInt(crc(part.body()));
            seal = seal(seal, out);
            out.put(part.body());
        }
        return out.array();
    }

    /** Returns where a section starts. */
    int start(int part) {
        return HEAD_BYTES
                + parts.stream()
                        .limit(part)
                        .mapToInt(each -> HEAD_BYTES + each.body().length)
                        .sum();
    }

    JsonNode manifest() {
        return Api.JSON.readTree(parts.getFirst().body());
    }

    BackupFile with(int part, byte[] body) {
        List<Part> changed = new ArrayList<>(parts);
        changed.set(part, new Part(parts.get(part).tag(), body));
        return new BackupFile(version, changed);
    }

    static ByteBuffer buffer(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static int seal(int previous, ByteBuffer out) {
        int seal = crc(buffer(HEAD_BYTES)
                .putInt(previous)
                .put(out.array(), out.position() - 12, 12)
                .array());
        out.putInt(seal);
        return seal;
    }

    private static int crc(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
