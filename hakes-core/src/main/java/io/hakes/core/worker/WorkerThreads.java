package io.hakes.core.worker;

import io.hakes.core.task.ThreadPools;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;

/**
 * The thread pools for the background work of one worker's replicas. Loading, copying and saving each have their own
 * pool, so that they take no thread from the replicas that serve and are applying writes. Stage calls run on
 * {@link ComputePools} instead.
 */
final class WorkerThreads implements AutoCloseable {
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int TAILING = Math.max(4, CORES);

    /**
     * A follower with one of these permits blocks on the log for its next entry, which is quicker than waiting for a
     * notification. That takes a thread, and in a cluster a connection.
     */
    final Semaphore tailing = new Semaphore(TAILING);

    /** Applies entries to replicas that serve, and trims their logs. */
    final ExecutorService following = ThreadPools.growing("follow", 3 * TAILING);

    /** Loads replicas, catches them up, and closes them. */
    final ExecutorService opening = ThreadPools.growing("open", Math.max(4, CORES));

    /** Copies checkpoints from peers. */
    final ExecutorService copying = ThreadPools.growing("copy", 4);

    /** Writes checkpoints, and deletes them. */
    final ExecutorService saving = ThreadPools.growing("checkpoint", Math.max(8, CORES));

    /** Shuts the pools down in turn, and waits for the tasks that each is running or has queued. */
    @Override
    public void close() {
        List.of(saving, copying, following, opening).forEach(ExecutorService::close);
    }
}
