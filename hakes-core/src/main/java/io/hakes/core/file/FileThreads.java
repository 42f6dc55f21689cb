package io.hakes.core.file;

import io.hakes.core.error.ErrorCode;
import io.hakes.core.error.HakesException;
import io.hakes.core.task.ThreadPools;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import reactor.core.publisher.Mono;

/**
 * A thread pool that runs file operations off the event loop, and never interrupts them. Reactor's own schedulers
 * interrupt a task whose subscriber has cancelled, and an interrupt closes a file channel in the middle of a write.
 */
final class FileThreads implements AutoCloseable {
    private final ExecutorService threads = ThreadPools.growing("file", 32);

    <T> Mono<T> call(Callable<Optional<T>> work) {
        return Mono.create(sink -> threads.execute(() -> {
            try {
                work.call().ifPresentOrElse(sink::success, sink::success);
            } catch (IOException e) {
                sink.error(ErrorCode.UNAVAILABLE.because("the disk failed: " + HakesException.describe(e), e));
            } catch (Exception e) {
                sink.error(e);
            } catch (Error e) {
                // The caller would otherwise wait for ever.
                sink.error(ErrorCode.UNAVAILABLE.because("a file cannot be handled: " + HakesException.describe(e), e));
            }
        }));
    }

    void execute(Runnable work) {
        threads.execute(work);
    }

    @Override
    public void close() {
        threads.close();
    }
}
