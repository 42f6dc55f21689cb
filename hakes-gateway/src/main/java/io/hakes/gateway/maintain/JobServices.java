package io.hakes.gateway.maintain;

import io.hakes.core.log.LogHead;
import io.hakes.core.log.WriteLog;
import io.hakes.core.stage.StageTransport;
import io.hakes.gateway.admin.ParameterAdmin;
import io.hakes.gateway.job.JobContext;
import io.hakes.gateway.read.CollectionReader;
import io.hakes.gateway.read.VectorSearcher;
import io.hakes.gateway.route.CollectionRouter;
import io.hakes.gateway.route.MemoryLedger;
import io.hakes.gateway.write.CollectionWriter;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** The gateway's components that jobs use. They are the same instances that serve requests. */
record JobServices(
        CollectionRouter router,
        WriteLog log,
        StageTransport transport,
        VectorSearcher searcher,
        CollectionReader reader,
        CollectionWriter writer,
        ParameterAdmin parameters,
        MemoryLedger memory) {

    /** Runs a step of a job against the current head of its collection, and waits for it. */
    <T> T step(JobContext context, Function<LogHead, Mono<T>> work) {
        return context.await(router.withHeadById(context.collectionId(), work));
    }
}
