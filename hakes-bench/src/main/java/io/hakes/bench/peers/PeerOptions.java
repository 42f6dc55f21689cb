package io.hakes.bench.peers;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that choose the peers of a comparison, and how they are measured. */
final class PeerOptions {
    @Option(
            names = "--only",
            split = ",",
            paramLabel = "PEER",
            description =
                    "Any of hakes, hakes-avx2, hakes-tuned, lucene, lucene-sq, jvector, faiss, hnswlib. Default: all.")
    private List<String> only = List.of();

    @Option(
            names = "--fresh",
            split = ",",
            paramLabel = "PEER",
            description = "Builds these again, though they are cached. Only a fresh build's time makes a ratio.")
    private List<String> fresh = List.of();

    @Option(names = "--searches-only", description = "Leaves out the inserts and the mixed loads.")
    boolean searchesOnly;

    @Option(names = "--rounds", paramLabel = "N", description = "Rounds to take the median of. Default: 5.")
    int rounds = 5;

    @Option(names = "--build-threads", paramLabel = "N", description = "For the peers' builds. Default: all cores.")
    int buildThreads = RemoteAxis.CORES;

    @Option(names = "--small-pages", description = "Asks for huge pages for no engine, instead of for all.")
    boolean smallPages;

    @Option(names = "--out", paramLabel = "DIR", description = "For results, plots and logs. Default: target/bench.")
    Path out = Path.of("target", "bench");

    /** Refuses a bad option before any work is done. */
    void check() {
        only.forEach(Peer::named);
        fresh.forEach(Peer::named);
        if (rounds < 1 || buildThreads < 1) {
            throw new IllegalArgumentException("--rounds and --build-threads must be at least 1");
        }
    }

    List<Peer> peers() {
        return only.isEmpty()
                ? Peer.usual()
                : only.stream().distinct().map(Peer::named).toList();
    }

    boolean isFresh(Peer peer) {
        return fresh.contains(peer.toString());
    }
}
