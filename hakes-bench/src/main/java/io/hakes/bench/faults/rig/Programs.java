package io.hakes.bench.faults.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;

/** Short programs, run to their end. */
final class Programs {
    private Programs() {}

    static void run(ProcessBuilder program) throws IOException {
        Process process = program.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(program.command().getFirst() + " failed: " + output.strip());
        }
    }

    static void signal(Process process, String signal) throws IOException {
        run(new ProcessBuilder(List.of("sh", "-c", "kill -" + signal + " " + process.pid())));
    }

    static void kill(Process process) {
        process.destroyForcibly().onExit().join();
    }
}
