package io.hakes.server.deploy;

import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.cluster.Ports;
import io.hakes.server.harness.Api;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Runs containers as plain processes. Only addresses and paths change: each container gets a loopback port in place of
 * its host name, and a folder in place of /data, and the unpacked archive stands for /opt/hakes.
 */
final class Rehearsal implements AutoCloseable {
    private static final Pattern ADDRESS = Pattern.compile("(?<=//|@)[\\w.-]+:\\d+");

    private final Archive archive;
    private final Path directory;
    private final List<Placed> placed = new ArrayList<>();
    private final List<ChildProcess> running = new ArrayList<>();

    private record Placed(Container container, int port) {}

    Rehearsal(Archive archive, Path directory, List<Container> containers) throws IOException {
        this.archive = archive;
        this.directory = directory;
        for (Container container : containers) {
            placed.add(new Placed(container, Ports.any()));
        }
        placed.sort(Comparator.comparing(each -> !each.container().isRedis()));
    }

    /** Starts Redis, then the rest, and waits until each one's own probe passes. */
    void start() throws IOException {
        for (Placed each : placed) {
            List<String> command = new ArrayList<>(each.container().command());
            if (each.container().isRedis()) {
                command.addAll(List.of("--bind", "127.0.0.1", "--port", "" + each.port()));
            }
            Path log = directory.resolve(each.port() + ".log");
            running.add(ChildProcess.start(each.container().host(), inside(each, command), log));
            if (each.container().isRedis()) {
                running.getLast().await(() -> isHealthy(each));
            }
        }
        for (int i = 0; i < placed.size(); i++) {
            Placed each = placed.get(i);
            running.get(i).await(() -> isHealthy(each));
        }
    }

    Api api(String host) {
        return placed.stream()
                .filter(each -> each.container().host().equals(host))
                .map(each -> new Api(URI.create("http://127.0.0.1:" + each.port())))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        running.reversed().forEach(ChildProcess::close);
        running.clear();
    }

    private boolean isHealthy(Placed self) {
        List<String> probe = new ArrayList<>(self.container().probe());
        if (self.container().isRedis()) {
            probe.addAll(1, List.of("-p", "" + self.port()));
        }
        try {
            return Archive.run(inside(self, probe)).status() == 0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ProcessBuilder inside(Placed self, List<String> command) throws IOException {
        Path volume = Files.createDirectories(directory.resolve("volume-" + self.port()));
        ProcessBuilder builder = Archive.command(
                volume, command.stream().map(word -> remap(word, self)).toArray(String[]::new));
        self.container()
                .environment()
                .forEach((name, value) -> builder.environment()
                        .put(name, value.equals("/data") ? volume.toString() : remap(value, self)));
        return builder;
    }

    private String remap(String text, Placed self) {
        if (text.equals("" + self.container().port())) {
            return "" + self.port();
        }
        return ADDRESS.matcher(text)
                .replaceAll(
                        address -> "127.0.0.1:" + find(address.group(), self).port())
                .replace("0.0.0.0", "127.0.0.1")
                .replace("/opt/hakes", archive.home().toString());
    }

    /** An address that no container has is a mistake in the files, and is never looked up. */
    private Placed find(String address, Placed self) {
        return placed.stream()
                .filter(each -> address.equals(
                        each.container().host() + ":" + each.container().port()))
                .findFirst()
                .or(() -> Optional.of(self)
                        .filter(_ ->
                                address.equals("127.0.0.1:" + self.container().port())))
                .orElseThrow(() -> new AssertionError("no container listens on " + address));
    }
}
