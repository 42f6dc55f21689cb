package io.hakes.gateway.maintain;

import io.hakes.core.log.Head;
import io.hakes.core.stage.Stages;
import io.hakes.gateway.admin.ParameterStore;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.read.Reader;
import io.hakes.gateway.read.Searcher;
import io.hakes.gateway.route.Directory;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.gateway.write.Writer;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** The parts of the gateway that jobs work with: the same ones that serve requests. */
record Toolkit(
        Directory directory,
        Stages stages,
        Searcher searcher,
        Reader reader,
        Writer writer,
        ParameterStore parameters,
        MemoryLedger memory) {

    /** Runs a step of a job on the present head of its collection, and waits for it. */
    <T> T step(JobContext context, Function<Head, Mono<T>> work) {
        return context.await(directory.writeById(context.collectionId(), work));
    }
}
