package io.hakes.bench.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.hakes.bench.faults.deployment.Await;
import io.hakes.bench.faults.deployment.Node;
import io.hakes.bench.faults.deployment.Rig;
import io.hakes.core.collection.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The kinds of stored file, and harm done to one while its server is down. */
enum Damage {
    LOG,
    WATERMARK,
    REGISTRY,
    MANIFEST,
    PAGE,
    SEGMENT,
    PARAMETERS;

    Injury flip(Scene scene) throws IOException {
        return inflict(scene, bytes -> {
            byte[] flipped = bytes.clone();
            flipped[scene.random().nextInt(bytes.length)] ^=
                    (byte) scene.random().nextInt(1, 256);
            return flipped;
        });
    }

    Injury truncate(Scene scene) throws IOException {
        return inflict(scene, bytes -> Arrays.copyOf(bytes, scene.random().nextInt(bytes.length)));
    }

    /** The server must name the file. A worker must then heal; a standalone server may refuse until it is put right. */
    private Injury inflict(Scene scene, UnaryOperator<byte[]> harm) throws IOException {
        scene.operator().run(Operator.CHECKPOINT);
        Await.sleep(scene.moment());
        Node node = scene.any(scene.rig().holders().stream()
                .filter(holder -> this != PARAMETERS || holder.plays(Role.FILTER))
                .toList());
        node.kill();
        Path file = scene.any(filesOn(node));
        byte[] intact = Files.readAllBytes(file);
        Files.write(file, harm.apply(intact));
        Node.Transcript log = node.listen();
        node.start();
        Await.until(node + " names " + file, () -> log.says(file.toString()));
        return new Injury(scene.rig().folder().relativize(file).toString(), scene.moment(), () -> {
            if (scene.rig().isStandalone() && refuses(node, file)) {
                node.kill();
                Files.write(file, intact);
                Rig.start(List.of(node));
            }
        });
    }

    private static boolean refuses(Node server, Path file) throws IOException {
        Await.Condition refusal =
                () -> !server.isAlive() || Operator.peek(server).says(file.toString());
        Await.until(
                "the server has healed, or refuses with the file's name",
                () -> refusal.holds() || Operator.peek(server).isOk());
        return refusal.holds();
    }

    /** Returns the files of this kind that a start must read. */
    private List<Path> filesOn(Node node) throws IOException {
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
