package io.hakes.bench.systems;

import io.hakes.bench.harness.load.Connection;
import io.hakes.bench.harness.process.Programs;
import io.hakes.server.cluster.ChildProcess;
import io.hakes.server.cluster.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A PostgreSQL from the path, on loopback. It refuses to run as root, so root runs it as {@code nobody}. */
record PostgresServer(ChildProcess child, int port) implements AutoCloseable {
    private static final boolean ROOT = System.getProperty("user.name").equals("root");
    private static final int NOBODY = 65_534;

    /** Makes a new database cluster in a directory that does not exist yet. */
    static void initialise(Path directory) throws IOException {
        List<String> command = command("initdb", Files.createDirectories(directory));
        command.addAll(List.of("--username=" + PostgresWire.USER, "--auth=trust", "--no-locale", "--no-sync"));
        Programs.run(new ProcessBuilder(command).directory(directory.toFile()));
    }

    /** Starts the server with settings of the form {@code name=value}, and returns once it takes connections. */
    static PostgresServer start(Path directory, Path log, List<String> settings) throws IOException {
        int port = Ports.any();
        List<String> command = command("postgres", directory);
        command.addAll(List.of("--port=" + port, "--listen_addresses=127.0.0.1", "--unix_socket_directories="));
        settings.forEach(setting -> command.add("--" + setting));
        ChildProcess child =
                ChildProcess.start("PostgreSQL", new ProcessBuilder(command).directory(directory.toFile()), log);
        PostgresServer server = new PostgresServer(child, port);
        child.await(server::isReady);
        return server;
    }

    Connection connect(List<String> setup) throws IOException {
        return new Connection(port, new PostgresWire(setup));
    }

    /** It stops once its clients have disconnected. */
    @Override
    public void close() {
        child.close();
    }

    private boolean isReady() {
        try (var _ = connect(List.of())) {
            return true;
        } catch (IOException notYet) {
            return false;
        }
    }

    /**
     * Returns the start of a command that works on the directory, and gives the directory to the user who will run it.
     */
    private static List<String> command(String program, Path directory) throws IOException {
        List<String> command = new ArrayList<>();
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwx------"));
        if (ROOT) {
            command.add(SystemUnderTest.program("setpriv").toString());
            command.addAll(List.of("--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
            try (Stream<Path> files = Files.walk(directory)) {
                for (Path file : files.toList()) {
                    Files.setAttribute(file, "unix:uid", NOBODY);
                }
            }
        }
        command.addAll(List.of(SystemUnderTest.program(program).toString(), "-D", directory.toString()));
        return command;
    }
}
