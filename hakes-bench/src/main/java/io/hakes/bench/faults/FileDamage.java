package io.hakes.bench.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Deployment;
import io.hakes.bench.faults.deployment.ServerProcess;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The kinds of stored file, each of which can be corrupted or truncated while its server is down. */
enum FileDamage {
    LOG,
    WATERMARK,
    REGISTRY,
    MANIFEST,
    PAGE,
    SEGMENT,
    PARAMETERS;

    InjectedFault flip(FaultContext context) throws IOException {
        return damage(context, bytes -> {
            byte[] flipped = bytes.clone();
            flipped[context.random().nextInt(bytes.length)] ^=
                    (byte) context.random().nextInt(1, 256);
            return flipped;
        });
    }

    InjectedFault truncate(FaultContext context) throws IOException {
        return damage(context, bytes -> Arrays.copyOf(bytes, context.random().nextInt(bytes.length)));
    }

    /**
     * The server must log the file's name. A worker must then recover by itself, and a standalone server may refuse to
     * serve until the file is repaired.
     */
    private InjectedFault damage(FaultContext context, UnaryOperator<byte[]> harm) throws IOException {
        context.admin().run(AdminClient.CHECKPOINT);
        Await.sleep(context.shortDelay());
        ServerProcess node = context.any(context.deployment().holders().stream()
                .filter(holder -> this != PARAMETERS || holder.hasRole(Role.FILTER))
                .toList());
        node.kill();
        Path file = context.any(filesOn(node));
        byte[] intact = Files.readAllBytes(file);
        Files.write(file, harm.apply(intact));
        ServerProcess.LogTail log = node.tailLog();
        node.start();
        Await.until(node + " names " + file, () -> log.contains(file.toString()));
        return new InjectedFault(
                context.deployment().folder().relativize(file).toString(), context.shortDelay(), () -> {
                    if (context.deployment().isStandalone() && refuses(context.admin(), file)) {
                        node.kill();
                        Files.write(file, intact);
                        Deployment.start(List.of(node));
                    }
                });
    }

    private static boolean refuses(AdminClient admin, Path file) throws IOException {
        ServerProcess server = admin.gateway();
        Await.Condition refusal =
                () -> !server.isAlive() || admin.probeRead(server).contains(file.toString());
        Await.until(
                "the server has healed, or refuses with the file's name",
                () -> refusal.holds() || admin.probeRead(server).isOk());
        return refusal.holds();
    }

    /** Returns the files of this kind that a start must read. */
    private List<Path> filesOn(ServerProcess node) throws IOException {
        List<Path> all;
        try (Stream<Path> paths = Files.walk(node.data())) {
            all = paths.filter(Files::isRegularFile).sorted().toList();
        }
        return switch (this) {
            case LOG -> matching(all, ".*\\.log");
            case WATERMARK -> matching(all, ".*/acknowledged");
            case REGISTRY -> matching(all, ".*/registry/[^./]+(\\.copy)?");
            case MANIFEST -> matching(all, ".*/checkpoint");
            case PAGE -> inUse(matching(all, ".*\\.page"));
            case SEGMENT -> inUse(matching(all, ".*\\.rows"));
            case PARAMETERS -> inUse(matching(all, ".*\\.params"));
        };
    }

    private static List<Path> matching(List<Path> files, String pattern) {
        return files.stream().filter(file -> file.toString().matches(pattern)).toList();
    }

    /** A kill can leave files that no manifest names yet. */
    private static List<Path> inUse(List<Path> files) throws IOException {
        List<Path> named = new ArrayList<>();
        for (Path file : files) {
            if (Files.readString(file.resolveSibling("checkpoint"), ISO_8859_1)
                    .contains(String.valueOf(file.getFileName()))) {
                named.add(file);
            }
        }
        return named;
    }
}
